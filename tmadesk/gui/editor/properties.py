"""The property panel of the selected part."""

from functools import partial
from typing import Any

from tmadesk.gui.editor.change import Change
from tmadesk.gui.editor.editor import Editor
from tmadesk.gui.editor.sheets import Section, Text, sections
from tmadesk.gui.forms import Entry, Form
from tmadesk.gui.panel import Panel
from tmadesk.gui.widgets import ElidedLabel, clear, column, label, row, tool_button
from tmadesk.model.airspace import Airspace, Runway, Waypoint
from tmadesk.model.coordinates import chart_latitude, chart_longitude
from tmadesk.model.errors import InputError
from tmadesk.model.parts import Part

LABEL_PX = 84
WHOLE = Part("airspace")
UNNAMED = ("grid", "shortcut")


class Properties(Panel):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._title, self._subtitle = ElidedLabel(role="title"), ElidedLabel(role="muted")
        self._delete = tool_button("trash-can-outline", "Delete (Del)", editor.delete)
        self.name = Form(Text, {"value": "Name"})
        self.name.set_label_width(LABEL_PX)
        self.name.edited.connect(self._rename)
        self.forms: list[Form] = []
        self._sections: list[Section] = []
        self._shape: object = None
        self._part = self._shown = WHOLE
        self._body = column(spacing=5)
        back = tool_button("arrow-left", "All parts (Escape)", lambda: editor.select(None))
        head = row(back, column(self._title, self._subtitle, spacing=0), self._delete)
        self._frame = column(head, self.name, self._body, None, margin=10, spacing=5)
        self.setLayout(self._frame)
        self.follow(editor.selection_changed, editor.document.project_changed)

    def field(self, caption: str) -> Any:
        """The editor that has this label."""
        editors = (editor for form in (self.name, *self.forms) for editor in form.editors.values())
        return next(editor for editor in editors if editor.accessibleName() == caption)

    def start_renaming(self) -> None:
        self.refresh()
        if isinstance(entry := self.name.editors["value"], Entry) and self.name.isVisible():
            entry.setFocus()
            entry.selectAll()

    def refresh(self) -> None:
        editor = self._editor
        part = self._part = editor.selected or WHOLE
        item = editor.item or editor.airspace
        is_entry = part.kind == "waypoint" and part.name in editor.airspace.entries
        self._title.setText("Entry point" if is_entry else part.kind.replace("_", " ").capitalize())
        is_point = isinstance(item, Airspace | Waypoint | Runway)
        self._subtitle.setText(f"{chart_latitude(item.lat)} {chart_longitude(item.lon)}" if is_point else part.name)  # type: ignore[union-attr]
        self._subtitle.setVisible(is_point or part.kind == "shortcut")
        self._delete.setVisible(part != WHOLE)
        self.name.setVisible(part.kind not in UNNAMED)
        self.name.show_record(Text(part.name or editor.airspace.name))
        self._sections = sections(editor.document.project, item)
        # The forms stay for as long as they can, so that the keyboard's focus does too.
        shape = (part.kind, [(type(s.record), s.heading, dict(s.rows)) for s in self._sections])
        if shape != self._shape:
            self._shape = shape
            self._build()
        for form, section in zip(self.forms, self._sections, strict=True):
            form.show_record(section.record)
        if part != self._shown:
            self._shown = part
            for form in (self.name, *self.forms):
                form.complain("")

    def _build(self) -> None:
        for form in self.forms:
            form.blockSignals(True)  # a field that loses the focus as it goes would edit another part
        clear(self._body)
        self.forms = []
        for index, section in enumerate(self._sections):
            form = Form(type(section.record), section.rows)
            form.set_label_width(LABEL_PX)
            form.edited.connect(partial(self._edit, index))
            if section.heading:
                self._body.addWidget(label(section.heading, "heading"))
            self._body.addWidget(form)
            form.show()
            self.forms.append(form)
        self._frame.activate()  # before the next paint, or the new rows would flash in one heap

    def _edit(self, index: int, record: Any, what: str) -> None:
        section = self._sections[index]
        try:
            airspace = section.apply(record)
        except InputError as error:
            self.forms[index].show_record(section.record)
            self.forms[index].complain(f"{what}: {error}")
        else:
            self._editor.apply(Change(f"Edit {self._part}: {what}", airspace))
            self.invalidate()

    def _rename(self, record: Text) -> None:
        try:
            self._editor.rename(self._part, record.value)
        except InputError as error:
            self.refresh()
            self.name.complain(str(error))
