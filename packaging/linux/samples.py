"""Made-up inputs for prove.sh, in the formats that need a library of their own: python samples.py FOLDER

FOLDER holds recording.csv, the trajectories of the Dublin example.
"""

import sys
from pathlib import Path

import netCDF4
import numpy as np
import py7zr

from tmadesk.files.project import open_project
from tmadesk.flight.atmosphere import isa_temperature_k, pressure_altitude_m


def write_weather(path: Path) -> None:
    """A steady west wind over Dublin, in ERA5's layout."""
    first = int(min(flight.time for flight in open_project("dublin").traffic.flights)) // 3600 * 3600
    levels_hpa = np.array([1000.0, 850, 700, 500, 300, 200])
    axes = {
        "valid_time": ("seconds since 1970-01-01", first + 3600 * np.arange(-1, 5)),
        "pressure_level": ("hPa", levels_hpa),
        "latitude": ("degrees_north", np.arange(57.0, 49, -1)),
        "longitude": ("degrees_east", np.arange(-12.0, 0)),
    }
    temperature_k = isa_temperature_k(pressure_altitude_m(100 * levels_hpa))[:, None, None]
    with netCDF4.Dataset(path, "w") as file:
        for name, (units, values) in axes.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis.units, axis[:] = units, values
        for name, value in {"u": 5.0, "v": 0.0, "t": temperature_k}.items():
            field = file.createVariable(name, "f4", tuple(axes), compression="zlib")
            field[:] = np.broadcast_to(value, field.shape)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    write_weather(folder / "weather.nc")
    with py7zr.SevenZipFile(folder / "recording.7z", "w") as archive:
        archive.write(folder / "recording.csv", "recording.csv")
