"""Against counts and times that others made."""

import csv
from collections import Counter
from datetime import UTC, datetime

import netCDF4
import numpy as np
import pytest

from tmadesk.files.readers import read_traffic
from tmadesk.files.readers.airports import airport_airspace
from tmadesk.files.readers.era5 import read_era5
from tmadesk.flight.atmosphere import pressure_altitude_m

RADAR = "tracks/LEBL_20230502_0800_0900_decoded.csv.gz"


def flights_of(shared, icao, *names, **options):
    paths = [shared / "data" / name for name in names]
    return read_traffic(paths, airport_airspace(icao), allow_empty=True, **options).traffic.flights


@pytest.mark.parametrize(
    ("icao", "names", "arrivals", "departures"),
    [
        ("LEBL", [RADAR], 27, 31),
        ("ESGG", ["tracks/osn_ESGG_all_clusters_max_hour_1.csv.gz"], 13, 0),
        ("ESGG", ["tracks/ESGG_190410_actual_trajectories_with_IDs.csv.gz"], 90, 0),
        ("EIDW", ["tracks/EIDW_PM_WEST_dataset_week2.csv.gz"], 24, 1),
        ("EIDW", ["tracks/EIDW_20180101.so6.gz"], 171, 172),
        ("LFPO", ["tracks/quickstart.json.gz"], 27, 31),  # docs/importing.md accounts for 27 against 25
        ("EHAM", ["formats/belevingsvlucht.csv.gz"], 1, 0),
        ("LFBO", ["formats/28d23de4eabad6ea298fb639612d5e4a.parquet"], 0, 0),
        ("LEMD", ["formats/flight_ryr880w_2023-01-05.parquet"], 1, 0),
        ("KBOS", ["formats/states.json"], 0, 0),
        ("KMSP", ["formats/trace_full_ac671b.json"], 2, 2),
        ("LSZH", ["formats/noisy_landing.json.gz"], 1, 0),
    ],
)
def test_counts(shared, icao, names, arrivals, departures):
    counts = Counter(flight.operation for flight in flights_of(shared, icao, *names))
    assert (counts["arrival"], counts["departure"]) == (arrivals, departures)


def test_heathrow_has_one_arrival_for_each_aircraft_of_its_flight_table(shared):
    flights = flights_of(shared, "EGLL", "tracks/egll-positions-rt.csv.gz", "tracks/egll-flights-rt.csv")
    with (shared / "data/tracks/egll-flights-rt.csv").open(encoding="utf-8") as file:
        aircraft = {(row["callsign"], row["aircraft_address"][2:].lower()) for row in csv.DictReader(file)}
    assert sorted((flight.callsign, flight.address) for flight in flights) == sorted(aircraft)
    assert all(flight.is_arrival and flight.type for flight in flights)


def test_barcelonas_take_offs_match_the_airports_list(shared):
    flights = flights_of(shared, "LEBL", RADAR, aircraft_db=shared / "data/aircraft/aircraftDatabase_extract.csv")
    found = {flight.callsign: flight for flight in flights if not flight.is_arrival}
    with (shared / "data/tracks/2305_02_dep_lebl.csv").open(encoding="utf-8") as file:
        listed = [row for row in csv.DictReader(file) if row["HoraDespegue"].startswith("02/05/2023 08:")]
    assert len(listed) == 30
    for row in listed:
        flight = found[row["Indicativo"]]
        time = datetime.strptime(row["HoraDespegue"], "%d/%m/%Y %H:%M:%S").replace(tzinfo=UTC).timestamp()
        assert flight.time == pytest.approx(time, abs=90)
        assert flight.type == row["TipoAeronave"]
        assert flight.runway in (row["PistaDesp"][5:], None)


@pytest.mark.parametrize("name", ["esgg_weather_190410.nc", "euroc_2023_all_windows.nc"])
def test_era5_gives_the_files_own_values_at_its_nodes(shared, name):
    weather = read_era5(shared / "data/era5" / name)
    with netCDF4.Dataset(shared / "data/era5" / name) as dataset:
        time, level, lat, lon = (dataset[axis] for axis in dataset["u"].dimensions)
        index = 3, list(level[:]).index(700), 1, 2
        moment = netCDF4.num2date(time[3], time.units, only_use_cftime_datetimes=False).replace(tzinfo=UTC)
        place = np.array([[lat[1]], [lon[2]], [pressure_altitude_m(70_000)], [moment.timestamp()]], float)
        assert np.ravel(weather.sample(*place)) == pytest.approx(
            [float(dataset[key][index]) for key in "uvt"], abs=1e-3
        )
