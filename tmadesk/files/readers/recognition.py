"""Any file of traffic as tables, told apart by content."""

from tmadesk.files.readers.json_tables import is_json, json_table
from tmadesk.files.readers.so6 import is_so6, so6_reports
from tmadesk.files.readers.sources import Source
from tmadesk.files.readers.table import Table, UnknownFormat, tables_in


def tables_of(source: Source) -> list[Table]:
    if source.head(4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"):
        raise UnknownFormat(f"{source.name}: is NetCDF or HDF5, not a recording; ERA5 files are given as weather")
    tables = [json_table(source)] if is_json(source) else tables_in(source)
    return [so6_reports(table) if is_so6(table) else table for table in tables]
