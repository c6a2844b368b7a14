"""Cut the bundled runway table from OurAirports' runways.csv: `python packaging/runway_table.py runways.csv`."""

import gzip
import sys
from pathlib import Path

import polars as pl

from tmadesk.files.readers.airports import RUNWAY_TABLE
from tmadesk.model.geo import Position, bearing_deg, distance_m, travel
from tmadesk.model.units import FT


def main(source: Path) -> None:
    lines = ["airport,name,lat,lon,heading_deg,elevation_ft,length_m"]
    rows = pl.read_csv(source, infer_schema_length=None).filter(pl.col("closed") == 0)
    rows = rows.drop_nulls(pl.selectors.ends_with("latitude_deg", "longitude_deg", "e_ident"))
    for row in rows.sort("airport_ident", "le_ident").iter_rows(named=True):
        ends = {end: Position(row[f"{end}_latitude_deg"], row[f"{end}_longitude_deg"]) for end in ("le", "he")}
        length = distance_m(*ends.values())
        if not 300 < length < 6000:
            continue
        for end, other in (("le", "he"), ("he", "le")):
            heading = bearing_deg(ends[end], ends[other])
            displaced = min((row[f"{end}_displaced_threshold_ft"] or 0) * FT, length / 2)
            at = travel(ends[end], heading, displaced)
            elevation = "" if row[f"{end}_elevation_ft"] is None else row[f"{end}_elevation_ft"]
            place = f"{at.lat:.5f},{at.lon:.5f},{heading:.1f},{elevation},{length - displaced:.0f}"
            lines.append(f"{row['airport_ident']},{row[f'{end}_ident']},{place}")
    RUNWAY_TABLE.write_bytes(gzip.compress("\n".join([*lines, ""]).encode(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
