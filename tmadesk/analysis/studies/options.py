"""What a user may set for the studies."""

from dataclasses import dataclass
from typing import Annotated

from tmadesk.model.units import KT, Quantity


@dataclass(frozen=True)
class Options:
    """Where a field is None, the study chooses a value that suits the project."""

    largest_shift_s: Annotated[float, Quantity("s", low=1, high=3600)] | None = None
    light_share: Annotated[float, Quantity("%", 0.01, 0, 100)] = 0.3  # the largest, of the arrivals
    seeds: Annotated[int, Quantity(low=1, high=1000)] = 10
    largest_buffer_s: Annotated[float, Quantity("s", low=1, high=600)] = 60.0
    entry_error_s: Annotated[float, Quantity("s", low=0, high=600)] = 10.0  # a standard deviation
    wind_error_mps: Annotated[float, Quantity("kt", KT, 0, 50)] = 5 * KT  # that of each component
    runs: Annotated[int, Quantity(low=10, high=10000)] | None = None
    time_limit_s: Annotated[float, Quantity("s", low=0, high=86400)] | None = None  # of each trial
    workers: Annotated[int, Quantity(low=1, high=256)] | None = None
    scheduler: str | None = None  # of a Dask cluster, to use instead of this computer
