"""Airspaces to and from other programs: GeoJSON, and waypoints from a table."""

from pathlib import Path
from typing import TYPE_CHECKING

from tmadesk.gui import messages
from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.editor import Editor

if TYPE_CHECKING:
    from tmadesk.files.airspace_geojson import AirspaceFile
    from tmadesk.gui.window import MainWindow

GEOJSON = "GeoJSON (*.geojson *.json)"
TABLES = "Tables (*.csv *.txt *.tsv *.xlsx);;All files (*)"


class Exchange:
    """The readers are imported when first used, since they are slow to load."""

    def __init__(self, window: "MainWindow", editor: Editor) -> None:
        self._window, self._editor = window, editor
        window.add_action("Design", "Read airspace from GeoJSON…", self.ask_for_geojson, "map-plus")
        window.add_action("Design", "Read waypoints from a table…", self.ask_for_waypoints, "table-plus")
        window.add_action("Design", "Write airspace as GeoJSON…", self.write_geojson, "export-variant")
        window.add_opener(self._open_dropped)

    def ask_for_geojson(self) -> None:
        if path := messages.open_file(self._window, "Read airspace", GEOJSON):
            self._read_geojson(path)

    def ask_for_waypoints(self) -> None:
        from tmadesk.files.airspace_waypoints import read_waypoints

        if path := messages.open_file(self._window, "Read waypoints", TABLES):
            self._take(path, read_waypoints(path, self._editor.airspace))

    def write_geojson(self) -> None:
        from tmadesk.files.airspace_geojson import write_geojson

        airspace = self._editor.airspace
        if path := messages.save_file(self._window, "Write airspace", f"{airspace.name}.geojson", GEOJSON):
            write_geojson(airspace, path)
            self._window.notify(f"Wrote {path}")

    def _open_dropped(self, paths: list[Path]) -> bool:
        if is_mine := all(path.suffix.lower() == ".geojson" for path in paths):
            for path in paths:
                self._read_geojson(path)
        return is_mine

    def _read_geojson(self, path: Path) -> None:
        from tmadesk.files.airspace_geojson import read_geojson

        self._take(path, read_geojson(path, self._editor.airspace))

    def _take(self, path: Path, read: "AirspaceFile") -> None:
        self._editor.apply(Change(f"Read {path.name}", read.airspace))
        if len(read.notes) > 1:
            messages.inform(self._window, "\n".join(read.notes[:20]))
        else:
            self._window.notify(read.notes[0])
