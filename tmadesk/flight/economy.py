"""The least-fuel descent of a type from its cruise, which is how a flight is taken to fly until it is given a time."""

from collections.abc import Iterator

import numpy as np

from tmadesk.flight.aircraft import Aircraft
from tmadesk.flight.corridor import GLIDE_SLOPE, State
from tmadesk.flight.course import Course, Steps
from tmadesk.flight.energy import Profile
from tmadesk.flight.glide import Glide
from tmadesk.flight.memo import Memo
from tmadesk.flight.search import Search
from tmadesk.flight.stretch import Stretch
from tmadesk.flight.weather import ProfileWeather, Weather
from tmadesk.model.airspace import Runway
from tmadesk.model.path import Fix, Path
from tmadesk.model.units import NM, Floats

_STRAIGHT_IN = Path("", (Fix(None, 3.0, 0.0), Fix(None, 0.0, 0.0)), Runway("", 0.0, 0.0, 180.0))  # 179 NM
_INTERMEDIATE_FIX_M = 11 * NM

_plans: Memo[Aircraft, Floats] = Memo(4096, lambda plan: 1)


def economy_profile(steps: Steps, start: State, end: State, glide: Glide, weather: Weather) -> Profile:
    """The stretch flown by the plan that costs each type least fuel on a straight path in still air."""
    plans = np.array(_plans.get(None, glide.types, _least_fuel))[glide.kind]
    stretch = Stretch(steps, start, end, np.zeros(len(plans), bool), glide, weather)
    return stretch.profile(np.arange(len(plans)), plans)


def _least_fuel(types: list[Aircraft]) -> Iterator[Floats]:
    glide, count = Glide(types), len(types)
    steps = Course([_STRAIGHT_IN] * count, np.zeros(count), []).steps
    steps = steps.between((steps.to_go_m < _INTERMEDIATE_FIX_M).sum(axis=0), steps.last_row)
    start = State(glide.figure("cruise_altitude_m", glide.kind), np.full(count, np.nan))
    end = State(GLIDE_SLOPE * steps.to_go_m[0], glide.figure("clean_cas_mps", glide.kind))
    search = Search(Stretch(steps, start, end, np.ones(count, bool), glide, ProfileWeather()))
    return iter(search.explore().cheapest(0.0))
