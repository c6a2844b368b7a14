"""One way over the ground from an entry to a runway, and a descent along it."""

from dataclasses import dataclass

from tmadesk.model.airspace import Restriction, Runway
from tmadesk.model.schedule import Passage
from tmadesk.model.trajectory import Trajectory
from tmadesk.model.units import Floats, Ints


@dataclass(frozen=True)
class Fix:
    """A point of a path. Flights share a point when its name is equal; one flight's own point has none.

    A sequencing leg is a run of fixes whose restrictions all name one altitude.
    """

    name: str | None
    lat: float
    lon: float
    restriction: Restriction = Restriction()


@dataclass(frozen=True)
class Path:
    """The last of `fixes` is the touchdown, and the segment before it the final approach.

    `name` tells a flight's choices apart, other than by runway.
    """

    name: str
    fixes: tuple[Fix, ...]
    runway: Runway


@dataclass(frozen=True, eq=False)
class Descent:
    """A path as one flight flies it, starting at its planned time.

    `at_fix` gives the trajectory's sample for each fix. `notes` name every departure from an idle descent within the
    restrictions (speed brakes, thrust, a restriction missed) with its amount.
    """

    path: Path
    trajectory: Trajectory
    at_fix: Ints
    notes: tuple[str, ...] = ()

    @property
    def fix_times(self) -> Floats:
        return self.trajectory.time[self.at_fix]

    @property
    def runway_time(self) -> float:
        return float(self.trajectory.time[-1])

    def passages(self, shift_s: float = 0.0) -> tuple[Passage, ...]:
        track = self.trajectory
        assert track.cas_mps is not None
        columns = (self.fix_times + shift_s, track.altitude_m[self.at_fix], track.cas_mps[self.at_fix])
        rows = zip(self.path.fixes, *(column.tolist() for column in columns), strict=True)
        return tuple(Passage(fix.name, fix.lat, fix.lon, *state) for fix, *state in rows)
