"""File > Import, and files dropped on the window."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from tmadesk.files.readers.era5 import is_weather_file
from tmadesk.files.readers.summary import Imported
from tmadesk.gui import messages
from tmadesk.gui.importing.flow import JOB, ImportFlow
from tmadesk.model.errors import InputError
from tmadesk.model.project import Conditions
from tmadesk.model.wording import counted

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow


class Importer(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        tip = "Tracks or a flight list, in place of the project's traffic"
        window.add_action("File", "&Import traffic…", self._ask_for_traffic, "import", "Ctrl+I", tip, toolbar=True)
        tip = "Wind and temperature from an ERA5 file"
        window.add_action("File", "Import &weather…", self._ask_for_weather, "weather-windy", tip=tip)
        window.add_opener(self.open, last=True)
        self._document.opened.connect(self._give_up)

    def open(self, paths: list[Path]) -> bool:
        """Weather that comes with traffic is used in reading it, and the two are one undo step."""
        weather = [path for path in paths if is_weather_file(path)]
        traffic = [path for path in paths if path not in weather]
        if len(weather) > 1:
            raise InputError("A project has one weather file. Put the files in one zip archive, and import that.")
        if traffic:
            self._import_traffic(traffic, str(weather[0].absolute()) if weather else None)
        else:
            self._import_weather(weather[0])
        return True

    def _give_up(self) -> None:
        self._window.pool.cancel(JOB)

    def _ask_for_traffic(self) -> None:
        if paths := messages.open_files(self._window, "Import tracks, flight tables or flight lists"):
            self.open(paths)

    def _ask_for_weather(self) -> None:
        if path := messages.open_file(self._window, "Import ERA5 pressure levels", "NetCDF (*.nc *.zip);;All (*)"):
            self._import_weather(path)

    def _import_traffic(self, paths: list[Path], weather_file: str | None) -> None:
        def conditions() -> Conditions:
            now = self._document.project.conditions
            return replace(now, weather_file=weather_file or now.weather_file)

        def done(imported: Imported) -> None:
            traffic = imported.traffic
            self._document.change("Import traffic", traffic=traffic, conditions=conditions(), wishes=())
            self._window.notify(f"Imported {counted(len(traffic.flights), 'flight')} from {traffic.source}")

        ImportFlow(self._window, paths, self._document.project.airspace, conditions(), done).read()

    def _import_weather(self, path: Path) -> None:
        project, name = self._document.project, str(path.absolute())

        def done(gap: str | None) -> None:
            if gap is None or messages.choose(self._window, gap, "Use this weather"):
                conditions = replace(self._document.project.conditions, weather_file=name)
                self._document.change("Import weather", conditions=conditions)
                self._window.notify(f"Descents are now flown in the weather of {path.name}")

        request = replace(project.conditions, weather_file=name), project.airspace, replace(project.traffic, tracks={})
        task = "tmadesk.gui.importing.tasks:check_weather"
        self._window.pool.submit(task, *request, title="Reading the weather", key=JOB, on_done=done)
