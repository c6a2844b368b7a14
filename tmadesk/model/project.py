"""A project: everything that its file holds."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from tmadesk.model.airspace import Airspace
from tmadesk.model.grid import TreeSettings
from tmadesk.model.rules import Rules
from tmadesk.model.schedule import Schedule
from tmadesk.model.traffic import Traffic
from tmadesk.model.units import Altitude, Bearing, Distance, Duration, Quantity, Time, WindSpeed

Method = Literal["point_merge", "tree", "rta"]
Objective = Literal["deviation", "shift_then_time", "fuel"]
Hour = Annotated[int, Quantity("h", low=0, high=24)]


@dataclass(frozen=True)
class Settings:
    method: Method = "point_merge"
    objective: Objective = "deviation"  # of point merge
    max_shift_s: Duration = 120.0
    shift_step_s: Duration = 60.0  # 0 is as fine as the method allows
    max_takeoff_delay_s: Duration = 120.0
    choose_takeoff_runway: bool = False  # even for a departure that names one
    balance_runways: bool = False  # point merge: level the runways' movements, at the least extra cost
    horizon_m: Distance | None = None  # if set, entry windows come from each flight's performance, not max_shift_s
    window_limit_s: Duration | None = None  # cuts the windows that come from performance, either way
    require_all: bool = False
    remove_losses: bool = True  # point merge and trees: also keep the audit's distance or height between waypoints
    time_limit_s: Duration = 60.0
    tree: TreeSettings = TreeSettings()

    @property
    def has_own_windows(self) -> bool:
        """Whether each flight's window comes from its performance."""
        return self.method == "rta" or self.horizon_m is not None

    @property
    def largest_shift_s(self) -> float:
        """What no flight's shift may pass, whatever its window."""
        if not self.has_own_windows:
            return self.max_shift_s
        return math.inf if self.window_limit_s is None else self.window_limit_s


@dataclass(frozen=True)
class Wind:
    altitude_m: Altitude
    from_deg: Bearing
    speed_mps: WindSpeed


@dataclass(frozen=True)
class SpeedTable:
    """Time to go against distance to go, replacing the descent model's timing for one type."""

    type: str
    rows: tuple[tuple[Distance, Duration], ...]


@dataclass(frozen=True)
class Conditions:
    """Weather and performance. An ERA5 file, if named, replaces the typed winds and temperature."""

    winds: tuple[Wind, ...] = ()
    isa_offset_k: Annotated[float, Quantity("K", low=-60, high=60)] = 0.0
    weather_file: str | None = None
    speed_tables: tuple[SpeedTable, ...] = ()
    bada_folder: str | None = None
    anp_folder: str | None = None
    day_from_h: Hour = 7  # the periods of Lden, in local time
    evening_from_h: Hour = 19
    night_from_h: Hour = 23


@dataclass(frozen=True)
class Wish:
    """What a user has fixed for one flight. Freezing it fixes all three.

    A wished time is met within `WISH_TOLERANCE_S`, by any shift inside the flight's window.
    """

    flight_id: str
    runway_time: Time | None = None
    route: str | None = None
    runway: str | None = None


WISH_TOLERANCE_S = 1.0


@dataclass(frozen=True)
class Closure:
    """No landing or take-off strictly between `start` and `end`."""

    runway: str
    start: Time
    end: Time


@dataclass(frozen=True)
class Variant:
    """A design kept aside under a name, to be compared on the project's traffic."""

    name: str
    airspace: Airspace
    rules: Rules
    settings: Settings


@dataclass(frozen=True)
class Project:
    name: str
    airspace: Airspace
    traffic: Traffic = Traffic()
    rules: Rules = Rules()
    settings: Settings = Settings()
    conditions: Conditions = Conditions()
    wishes: tuple[Wish, ...] = ()
    closures: tuple[Closure, ...] = ()
    variants: tuple[Variant, ...] = ()
    schedule: Schedule | None = None  # of this very project; whoever changes an input drops it
