"""Made-up tracks with known times, and the same tracks written in every format that is read."""

import io
import json
import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np
import polars as pl

from tests.builders import NOON
from tmadesk.model.units import FT, KT, NM, iso_time

GLIDE_SLOPE = math.tan(math.radians(3))


@dataclass(frozen=True)
class Flown:
    """`rows` has the traffic library's columns, with times in seconds. The times beside it are the true ones."""

    rows: pl.DataFrame
    entry_time: float | None = None
    runway_time: float | None = None

    def changed(self, **columns):
        return replace(self, rows=self.rows.with_columns(**columns))

    def where(self, condition):
        return replace(self, rows=self.rows.filter(condition))


def fly(airspace, corners, start, callsign, address, step_s=4.0):
    """Along straight lines between corners of (east, north, altitude, speed). Also gives the time at each corner."""
    east, north, altitude, speed = np.array(corners, float).T
    at = start + np.cumsum([0, *(2 * np.hypot(np.diff(east), np.diff(north)) / (speed[1:] + speed[:-1]))])
    time = np.arange(math.ceil(start), at[-1], step_s)
    leg = np.searchsorted(at, time, "right") - 1
    now = np.interp(time, at, speed)
    share = (time - at[leg]) * (now + speed[leg]) / (np.diff(at)[leg] * (speed[leg] + speed[leg + 1]))
    x, y, z = (axis[leg] + share * np.diff(axis)[leg] for axis in (east, north, altitude))
    lat, lon = airspace.projection.to_globe(x, y)
    rows = pl.DataFrame({"timestamp": time, "latitude": lat.round(6), "longitude": lon.round(6)}).with_columns(
        icao24=pl.lit(address),
        callsign=pl.lit(callsign),
        altitude=pl.Series(np.round(z / FT / 25) * 25),
        groundspeed=pl.Series(np.round(now / KT)),
        onground=pl.Series(now < 50),
    )
    return rows, at, np.hypot(x, y)


def on_centreline(airspace, runway, along_m, height_m, speed_mps, right_m=0.0):
    east, north = airspace.projection.to_plane(runway.lat, runway.lon)
    sin, cos = math.sin(math.radians(runway.heading_deg)), math.cos(math.radians(runway.heading_deg))
    place = east + along_m * sin + right_m * cos, north + along_m * cos - right_m * sin
    return (*place, runway.elevation_m + height_m, speed_mps)


def far_out(runway, bearing, miles):
    height = min(miles * NM * 0.05, 9000)
    east, north = (miles * NM * turn(math.radians(bearing)) for turn in (math.sin, math.cos))
    return east, north, runway.elevation_m + height, 170


def landing(
    airspace,
    callsign="EIN1",
    address="4ca001",
    after_s=0.0,
    bearing=250,
    miles=62,
    runway=None,
    go_around=False,
    **more,
):
    runway = runway or airspace.runways[0]

    def final(along_m, speed):
        return on_centreline(airspace, runway, along_m, (300 - along_m) * GLIDE_SLOPE, speed)

    corners = [far_out(runway, bearing, miles), far_out(runway, bearing, 40), final(-12 * NM, 100), final(-4 * NM, 70)]
    if go_around:
        circuit = [(4 * NM, 0), (4 * NM, 5 * NM), (-10 * NM, 5 * NM)]
        corners += [final(-1 * NM, 70), *(on_centreline(airspace, runway, a, 980, 95, r) for a, r in circuit)]
        corners += [final(-10 * NM, 95), final(-4 * NM, 70)]
    corners += [
        final(300, 70),
        on_centreline(airspace, runway, 1800, 0, 8),
        on_centreline(airspace, runway, 2200, 0, 8),
    ]
    rows, at, away = fly(airspace, corners, NOON + after_s, callsign, address, **more)
    inside = int((away < airspace.radius_m).argmax())
    entry = np.interp(airspace.radius_m, away[[inside, inside - 1]], rows["timestamp"].to_numpy()[[inside, inside - 1]])
    return Flown(rows, float(entry), float(at[-3]))


def takeoff(airspace, callsign="RYR3", address="4ca003", after_s=0.0, bearing=20, miles=62, runway=None, **more):
    runway = runway or airspace.runways[0]
    steps = [(-240, 0, 8), (0, 0, 1), (1700, 0, 80), (5 * NM, 900, 105)]
    corners = [*(on_centreline(airspace, runway, *step) for step in steps), far_out(runway, bearing, miles)]
    rows, at, _ = fly(airspace, corners, NOON + after_s, callsign, address, **more)
    return Flown(rows, None, float(at[1]))


def overflight(airspace, callsign="UAE9", address="896009", after_s=0.0, **more):
    corners = [(-60 * NM, 2000, 11_000, 240), (60 * NM, -2000, 11_000, 240)]
    return Flown(fly(airspace, corners, NOON + after_s, callsign, address, **more)[0])


def small_hour(airspace, **more):
    """Two arrivals, a departure and an overflight."""
    return [
        landing(airspace, **more),
        landing(airspace, "DLH2", "3c6002", 240, bearing=120, **more),
        takeoff(airspace, after_s=600, **more),
        overflight(airspace, **more),
    ]


def reports(flights):
    return pl.concat(flight.rows for flight in flights).sort("timestamp", maintain_order=True)


def spelled(layout, column="timestamp"):
    return pl.from_epoch(pl.col(column).cast(pl.Int64)).dt.strftime(layout)


ISO = spelled("%Y-%m-%dT%H:%M:%SZ")


def traffic_csv(rows):
    return rows.with_columns(timestamp=ISO).write_csv()


def opensky(rows):
    return rows.select(
        time=pl.col("timestamp").cast(pl.Int64),
        icao24="icao24",
        lat="latitude",
        lon="longitude",
        velocity=(pl.col("groundspeed") * KT).round(2),
        callsign=pl.col("callsign").str.pad_end(8),
        onground="onground",
        baroaltitude=(pl.col("altitude") * FT).round(2),
        geoaltitude=(pl.col("altitude") * FT + 70).round(2),
        lastposupdate="timestamp",
    )


def _parquet(frame):
    frame.write_parquet(content := io.BytesIO())
    return content.getvalue()


def _rest(rows):
    def state(r):
        place = [r["lon"], r["lat"], r["baroaltitude"], r["onground"], r["velocity"]]
        return [r["icao24"], r["callsign"], "Ireland", r["time"], r["time"], *place, 0, 0, None, 0, None, False, 0]

    moments = opensky(rows).partition_by("time", as_dict=True).items()
    answers = ({"time": time, "states": [state(r) for r in part.to_dicts()]} for (time,), part in moments)
    return "\n".join(map(json.dumps, answers))


def _each(rows, suffix, write):
    return {f"{part['callsign'][0]}.{suffix}": write(part) for part in rows.partition_by("icao24")}


def _flightradar(rows):
    return rows.select(
        Timestamp=pl.col("timestamp").cast(pl.Int64),
        UTC=ISO,
        Callsign="callsign",
        Position=pl.format("{},{}", "latitude", "longitude"),
        Altitude=pl.when("onground").then(0).otherwise("altitude").cast(pl.Int64),
        Speed=pl.col("groundspeed").cast(pl.Int64),
        Direction=0,
    ).write_csv()


def _trace(rows):
    def point(index, r):
        details = {"flight": r["callsign"].ljust(8)} if index % 4 == 3 else None
        altitude = "ground" if r["onground"] else int(r["altitude"])
        return [r["timestamp"] - NOON, r["latitude"], r["longitude"], altitude, r["groundspeed"], 0, 0, 0, details]

    trace = [point(index, r) for index, r in enumerate(rows.to_dicts())]
    return json.dumps({"icao": rows["icao24"][0], "t": "B738", "timestamp": NOON, "trace": trace})


def _so6(rows):
    lines = []
    for number, part in enumerate(rows.filter(~pl.col("onground")).partition_by("icao24"), 100):
        points = [*part.gather_every(5).to_dicts(), part.row(-1, named=True)]
        for a, b in pairwise(points):
            first, last = (datetime.fromtimestamp(p["timestamp"], UTC) for p in (a, b))
            places = " ".join(f"{p[name] * 60:.4f}" for p in (a, b) for name in ("latitude", "longitude"))
            levels = " ".join(f"{p['altitude'] / 100:.0f}" for p in (a, b))
            lines.append(
                f"A_B ZZZZ ZZZZ B738 {first:%H%M%S} {last:%H%M%S} {levels} 0 "
                f"{a['callsign']} {first:%y%m%d} {last:%y%m%d} {places} {number} 0 0 0\n"
            )
    return "".join(lines)


def _numbered(rows):
    return rows.with_columns(id=pl.col("icao24").str.to_integer(base=16))


def _eurocontrol(rows):
    rows = _numbered(rows)
    points = rows.select(
        pl.col("id").alias("ECTRL ID"),
        pl.int_range(pl.len()).alias("Sequence Number"),
        spelled("%d-%m-%Y %H:%M:%S").alias("Time Over"),
        (pl.col("altitude") / 100).round().cast(pl.Int64).alias("Flight Level"),
        Latitude="latitude",
        Longitude="longitude",
    )
    flights = points.select("ECTRL ID").unique(maintain_order=True)
    flights = flights.with_columns(pl.lit("B738").alias("AC Type"), ADEP=pl.lit("ZZZZ"), ADES=pl.lit("ZZZZ"))
    files = {"Flight_Points_Actual.csv": points, "Flights.csv": flights}
    return {name: frame.write_csv(quote_style="always") for name, frame in files.items()}


def _pair(rows):
    rows = _numbered(rows).with_columns(flight_id=pl.format("f-{}", "id"), timestamp=ISO, track_gnd=0)
    positions = rows.select("flight_id", "timestamp", "latitude", "longitude", "altitude", "track_gnd")
    flights = rows.unique("id", maintain_order=True).select(
        "flight_id",
        "callsign",
        aircraft_type=pl.lit("B738"),
        aircraft_address="0x" + pl.col("icao24").str.to_uppercase(),
        adep=pl.lit("NA"),
        ades=pl.lit("NA"),
    )
    positions = positions.with_columns(speed_gnd=rows["groundspeed"])
    return {"positions.csv": positions.write_csv(), "flights.csv": flights.write_csv()}


def _linkoping(rows):
    return "".join(
        f"240501{r['callsign'].strip()} {index} {r['time']} {r['lat']:.3f} {r['lon']:.3f} {r['baroaltitude']:.0f} "
        f"{r['baroaltitude']:.0f} {r['velocity']:.0f} 240501 240501\n"
        for index, r in enumerate(opensky(rows).sort("callsign", "time").to_dicts())
    )


def _in_ms(rows):
    return rows.with_columns((pl.col("timestamp") * 1000).cast(pl.Int64))


def _as_moments(frame, column):
    return frame.with_columns(pl.from_epoch(pl.col(column).cast(pl.Int64)).dt.replace_time_zone("UTC"))


FORMATS = {
    "opensky csv": lambda rows: {"states.csv": opensky(rows).write_csv()},
    "opensky parquet": lambda rows: {"states.parquet": _parquet(_as_moments(opensky(rows), "time"))},
    "opensky rest": lambda rows: {"states.json": _rest(rows)},
    "traffic csv": lambda rows: {"traffic.csv": traffic_csv(rows)},
    "traffic json": lambda rows: {"traffic.json": _in_ms(rows).write_json()},
    "traffic parquet": lambda rows: {"traffic.parquet": _parquet(_as_moments(rows, "timestamp"))},
    "flightradar24": lambda rows: _each(rows, "csv", _flightradar),
    "readsb": lambda rows: _each(rows, "json", _trace),
    "so6": lambda rows: {"day.so6": _so6(rows)},
    "eurocontrol": _eurocontrol,
    "pair": _pair,
    "linkoping": lambda rows: {"tracks.txt": _linkoping(rows)},
}

FLIGHT_LIST = f"""callsign,operation,type,wake,entry,time,runway
EIN1,arrival,A320,M,WEST,{iso_time(NOON)},
UAE2,arrival,B77W,,EAST,{iso_time(NOON + 200)},
RYR3,departure,B738,M,,{iso_time(NOON + 600)},36
"""


def saved(folder, files):
    """Writes {name: text or bytes} and returns the paths."""
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [folder / name for name in files]


def era5_file(path, lat, lon, layout="new", hours=(11, 12, 13), levels=(1000, 850, 500, 250), names="uvt"):
    """On 2024-05-01, with `era5_wind` in it. The old layout is classic NetCDF, packed, with its levels rising."""
    import netCDF4

    is_new = layout == "new"
    time, level = ("valid_time", "pressure_level") if is_new else ("time", "level")
    axes = {time: hours, level: levels if is_new else levels[::-1], "latitude": lat[::-1], "longitude": lon}
    with netCDF4.Dataset(path, "w", format="NETCDF4" if is_new else "NETCDF3_64BIT_OFFSET") as dataset:
        for name, values in axes.items():
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f8", (name,))[:] = values
        dataset[time].units = "seconds since 1970-01-01" if is_new else "hours since 1900-01-01 00:00:00.0"
        since_noon = np.array(hours) - 12
        dataset[time][:] = NOON + since_noon * 3600 if is_new else 1_089_876 + since_noon
        hour, hpa, north, east = np.meshgrid(*axes.values(), indexing="ij")
        fields = dict(zip("uvt", era5_wind(hour, hpa, north - lat[0], (east - lon[0]) % 360), strict=True))
        for name in names:
            variable = dataset.createVariable(name, "f4" if is_new else "i2", tuple(axes))
            if not is_new:
                variable.scale_factor, variable.add_offset = 0.005, fields[name].mean()
            variable[:] = fields[name]
    return path


def era5_wind(hour, hpa, north_deg, east_deg):
    """East wind, north wind and temperature, by the degrees from the grid's south-west corner."""
    return (1000 - hpa) / 25 + east_deg, 2 * north_deg + (hour - 12), 210 + hpa * 0.08
