"""The state of the map editor, and the one way in which it changes the document."""

from dataclasses import fields

from PySide6.QtCore import QObject, Signal

from tmadesk.gui.document import Document
from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.snapping import Aim
from tmadesk.gui.map.sketch import sketch_of
from tmadesk.gui.map.tool import Pointer
from tmadesk.gui.map.view import MapView
from tmadesk.model import editing
from tmadesk.model.airspace import Airspace
from tmadesk.model.geo import Located, Position
from tmadesk.model.parts import Item, Part, find, items
from tmadesk.model.project import Project


class Editor(QObject):
    selection_changed = Signal()
    rename_wanted = Signal()
    tool_done = Signal()
    told = Signal(str)  # what an edit did besides what was asked

    def __init__(self, document: Document, view: MapView) -> None:
        super().__init__(view)
        self.document, self.view = document, view
        self.selected: Part | None = None
        self.snapping = True
        document.project_changed.connect(self._follow_project)
        document.opened.connect(self._start_afresh)

    @property
    def airspace(self) -> Airspace:
        return self.document.project.airspace

    @property
    def item(self) -> Item | None:
        return find(self.airspace, self.selected) if self.selected else None

    def aim(self, pointer: Pointer) -> Aim:
        return Aim(self.airspace, pointer, self.snapping)

    def select(self, part: Part | None) -> None:
        if part != self.selected:
            self.selected = part
            self.view.update()
            self.selection_changed.emit()

    def reveal(self, part: Part, place: Located | None = None) -> None:
        """Select a part, and bring it or a place of it into view."""
        self.select(part)
        if place is None and (shape := sketch_of(self.airspace).outlines.get(part)) and part.kind != "airspace":
            place = Position(*self.airspace.projection.to_globe(shape.centroid.x, shape.centroid.y))
        if place is not None:
            self.view.look_at(place)

    def apply(self, change: Change) -> None:
        before = self.document.project
        self.view.show_draft(None)
        self.change_project(change.text, editing.redesign(before, change.airspace))
        if change.part is not None:
            self.select(change.part)
        if effects := side_effects(before, self.document.project):
            self.told.emit(f"{change.text}: {', '.join(effects)}.")

    def change_project(self, text: str, project: Project) -> None:
        self.document.change(text, **{field.name: getattr(project, field.name) for field in fields(project)})

    def delete(self, part: Part | None = None) -> None:
        part = part or self.selected
        if part is not None and part.kind != "airspace":
            self.apply(Change(f"Delete {part}", editing.delete(self.airspace, part)))

    def rename(self, part: Part, name: str) -> None:
        """Raises InputError."""
        renamed = editing.rename(self.document.project, part, name)
        self.change_project(f"Rename {part}", renamed)
        self.select(part if part.kind == "airspace" else Part(part.kind, name.strip()))

    def _follow_project(self) -> None:
        self.view.tool.cancel()  # after an undo, a gesture would build on a design that is gone
        if self.selected is not None and self.item is None:
            self.select(None)

    def _start_afresh(self) -> None:
        self.select(None)
        self.tool_done.emit()


def side_effects(before: Project, after: Project) -> list[str]:
    """What is lost or changed along with a deleted part."""
    entries = {flight.id: flight.entry for flight in before.traffic.flights}
    counts = {
        "route{} gone": len(items(before.airspace, "route").keys() - items(after.airspace, "route").keys()),
        "arrival{} sent to the nearest entry point": sum(f.entry != entries[f.id] for f in after.traffic.flights),
        "what-if{} dropped or loosened": len({*before.wishes, *before.closures} - {*after.wishes, *after.closures}),
    }
    return [f"{count} {text.format('s' * (count > 1))}" for text, count in counts.items() if count]
