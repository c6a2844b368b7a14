"""Conversion factors, and the quantities that model fields are annotated with."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

FT = 0.3048
NM = 1852.0
KT = NM / 3600
FPM = FT / 60

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


@dataclass(frozen=True)
class Quantity:
    """How users see and type a field: its unit, and its limits in that unit. Files and forms both follow it."""

    unit: str = ""
    si_per_unit: float = 1.0
    low: float = -math.inf
    high: float = math.inf


UTC_TIME = Quantity("UTC", low=0, high=7e9)

Latitude = Annotated[float, Quantity("°", low=-90, high=90)]
Longitude = Annotated[float, Quantity("°", low=-180, high=180)]
Bearing = Annotated[float, Quantity("°", low=-360, high=360)]
Altitude = Annotated[float, Quantity("ft", FT, -3000, 70000)]
Distance = Annotated[float, Quantity("NM", NM, 0, 3000)]
Airspeed = Annotated[float, Quantity("kt", KT, 30, 700)]
WindSpeed = Annotated[float, Quantity("kt", KT, 0, 300)]
Duration = Annotated[float, Quantity("s", low=0, high=86400)]
Fraction = Annotated[float, Quantity(low=0, high=1)]
Time = Annotated[float, UTC_TIME]


def iso_time(time: float) -> str:
    """`2019-10-04T16:00:00Z`, with a fraction of a second only where there is one."""
    return datetime.fromtimestamp(time, UTC).isoformat().replace("+00:00", "Z")


def parse_iso_time(text: str) -> float:
    """Read ISO 8601, as UTC unless it has an offset. Raises ValueError."""
    moment = datetime.fromisoformat(text.strip())
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def clock(time: float) -> str:
    """`16:03:20`, in UTC."""
    return datetime.fromtimestamp(round(time), UTC).strftime("%H:%M:%S")
