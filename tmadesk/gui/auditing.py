"""Keeps the document's losses of separation in step with its tracks."""

from PySide6.QtCore import QObject

from tmadesk.gui.document import Document
from tmadesk.gui.workers import Pool
from tmadesk.model.trajectory import Trajectory


class Auditor(QObject):
    def __init__(self, document: Document, pool: Pool, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._pool = document, pool
        self._audited: dict[str, object] = {}
        document.opened.connect(self._audited.clear)
        document.schedule_changed.connect(self._follow)

    def _follow(self) -> None:
        schedule = self._document.to_save.schedule
        placed = schedule.sequence if schedule else ()
        self._audit("flown", self._document.project.traffic.tracks)
        self._audit("planned", {a.flight.id: a.trajectory for a in placed if a.trajectory})

    def _audit(self, name: str, tracks: dict[str, Trajectory]) -> None:
        rules, airspace = self._document.project.rules, self._document.project.airspace
        inputs = tracks, rules.audit_distance_m, rules.audit_height_m, airspace.radius_m, airspace.runways
        if self._audited.get(name) == inputs:
            return
        self._audited[name] = inputs
        self._pool.cancel(key := f"audit {name}")
        if self._document.losses[name]:
            self._document.show_losses({name: []})
        if len(tracks) > 1:
            self._pool.submit(
                "tmadesk.planning.audit:losses",
                *(tracks, rules, airspace),
                key=key,
                on_done=lambda losses: self._document.show_losses({name: losses}),
            )
