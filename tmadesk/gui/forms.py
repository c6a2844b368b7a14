"""Forms for the model's records, built from their annotations."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Literal, TypeVar, get_type_hints

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QWidget,
)

from tmadesk.files.codec import Shape, shape_of
from tmadesk.gui import messages, theme
from tmadesk.gui.fields import as_text, from_text
from tmadesk.gui.widgets import label, restyle, tooltip
from tmadesk.model.errors import InputError

T = TypeVar("T")
Choices = Mapping[Any, str] | Iterable[Any]


@dataclass(frozen=True)
class Row:
    """`choices` are values, or values with their captions. `empty` is shown for an optional field with no value."""

    label: str
    tip: str = ""
    choices: Choices | Callable[[], Choices] | None = None
    empty: str = "none"


Rows = Mapping[str, Row | str]


class Entry(QLineEdit):
    """A typed value with its unit. Escape brings the shown value back."""

    entered = Signal(object)
    refused = Signal(str)

    def __init__(self, shape: Shape, *, show_unit: bool = True) -> None:
        super().__init__()
        self.setMinimumWidth(40)
        self._shape, self._value = shape, None
        self._unit = shape.quantity.unit if show_unit else ""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        if self._unit:
            self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(self._unit) + 4, 0)
        self.editingFinished.connect(self.commit)

    def show_value(self, value: Any) -> None:
        if value != self._value or not self.isModified():  # a refresh must not wipe what is being typed
            self._value = value
            self._reset()

    def commit(self) -> bool:
        """Whether the text is a valid value."""
        if self.text() == as_text(self._value, self._shape):
            self._reset()
            return True
        try:
            value = from_text(self.text(), self._shape, self._value)
        except InputError as error:
            restyle(self, "invalid", True)
            self.refused.emit(str(error))
            return False
        self._value = value
        self._reset()
        self.entered.emit(value)
        return True

    def _reset(self) -> None:
        if self.text() != (text := as_text(self._value, self._shape)):
            self.setText(text)
            self.setCursorPosition(0)
        self.setModified(False)
        if self.property("invalid"):
            restyle(self, "invalid", False)
            self.refused.emit("")

    def event(self, event: QEvent) -> bool:
        """With nothing typed, undo and redo are the project's."""
        claims_key = event.type() == QEvent.Type.ShortcutOverride
        if claims_key and not self.isModified() and _is_undo_or_redo(event):
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self._reset()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setPen(theme.current().muted)
            flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect().adjusted(0, 0, -7, 0), flags, self._unit)


def _is_undo_or_redo(event: QEvent) -> bool:
    keys = QKeySequence.StandardKey
    return isinstance(event, QKeyEvent) and (event.matches(keys.Undo) or event.matches(keys.Redo))


def commit_typing() -> None:
    """A key or a toolbar button leaves the focus in its field, so the typing there has not been taken yet."""
    if isinstance(entry := QApplication.focusWidget(), Entry):
        entry.commit()


class Choice(QComboBox):
    """A drop-down list of Python values, which lets the wheel scroll the panel that it is on."""

    entered = Signal(object)

    def __init__(self, choices: Choices = ()) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self._choices: dict[Any, str] = {}
        self.offer(choices)
        self.activated.connect(lambda: self.entered.emit(self.value))

    @property
    def value(self) -> Any:
        return list(self._choices)[self.currentIndex()] if self._choices else None

    def offer(self, choices: Choices) -> None:
        if list((named := _named(choices)).items()) != list(self._choices.items()):
            value, self._choices = self.value, named
            self.clear()
            self.addItems(list(named.values()))
            self.setCurrentIndex(list(named).index(value) if value in named else 0)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)

    def show_value(self, value: Any) -> None:
        if value not in self._choices:
            self.offer({**self._choices, value: "" if value is None else str(value)})
        self.setCurrentIndex(list(self._choices).index(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _named(choices: Choices) -> dict[Any, str]:
    return dict(choices) if isinstance(choices, Mapping) else {value: str(value) for value in choices}


class Tick(QCheckBox):
    entered = Signal(object)

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.clicked.connect(lambda: self.entered.emit(self.isChecked()))

    def show_value(self, value: bool) -> None:
        self.setChecked(value)


class Complaint(QLabel):
    """Why what was typed is refused."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", "danger")
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))


class Form(QWidget):
    """Edits the fields that `rows` names. A dotted name reaches into a nested record, as in "tree.beta"."""

    edited = Signal(object, str)  # the new record, and the label of its changed field

    def __init__(self, kind: type, rows: Rows) -> None:
        super().__init__()
        self.record: Any = None
        self.editors: dict[str, Entry | Choice | Tick] = {}
        self._kind = kind
        self._rows = {name: Row(row) if isinstance(row, str) else row for name, row in rows.items()}
        self._complaint = Complaint()
        self._layout = QFormLayout(self, horizontalSpacing=10, verticalSpacing=5)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, row in self._rows.items():
            self._add(name, row)
        self._layout.addRow(self._complaint)

    def show_record(self, record: Any) -> None:
        self.record = record
        for name, editor in self.editors.items():
            if isinstance(editor, Choice):
                editor.offer(self._choices(name))
            editor.show_value(reduce(getattr, name.split("."), record))

    def set_row_visible(self, name: str, visible: bool) -> None:
        self._layout.setRowVisible(self.editors[name], visible)

    def set_label_width(self, pixels: int) -> None:
        """Lines up forms that stand one above the other."""
        for editor in self.editors.values():
            if (caption := self._layout.labelForField(editor)) is not None:
                caption.setMinimumWidth(pixels)

    def commit(self) -> bool:
        """Take in what is still being typed. False if a field is not valid."""
        return all(editor.commit() for editor in self.editors.values() if isinstance(editor, Entry))

    def complain(self, text: str) -> None:
        self._complaint.say(text)

    def _add(self, name: str, row: Row) -> None:
        shape = field_shape(self._kind, name)
        editor: Entry | Choice | Tick
        if shape.kind is bool:
            self._layout.addRow(editor := Tick(row.label))
        else:
            editor = Choice() if row.choices is not None or shape.kind is Literal else Entry(shape)
            self._layout.addRow(caption := label(row.label, wrap=False), editor)
            caption.setToolTip(tooltip(row.tip))
        if isinstance(editor, Entry):
            editor.setPlaceholderText(row.empty if shape.optional else "")
            editor.refused.connect(lambda text: self.complain(text and f"{row.label}: {text}"))
        editor.setToolTip(tooltip(row.tip))
        editor.setAccessibleName(row.label)
        editor.entered.connect(lambda value: self._enter(name, value))
        self.editors[name] = editor

    def _choices(self, name: str) -> Choices:
        row, shape = self._rows[name], field_shape(self._kind, name)
        choices = row.choices() if callable(row.choices) else row.choices
        if choices is None:
            choices = {value: (text := str(value).replace("_", " "))[:1].upper() + text[1:] for value in shape.parts}
        return ({None: row.empty} if shape.optional else {}) | _named(choices)

    def _enter(self, name: str, value: Any) -> None:
        if self.record is not None and value != reduce(getattr, name.split("."), self.record):
            self.record = _replaced(self.record, name, value)
            self.complain("")
            self.edited.emit(self.record, self._rows[name].label)


def field_shape(kind: Any, name: str) -> Shape:
    first, _, rest = name.partition(".")
    shape = shape_of(get_type_hints(kind, include_extras=True)[first])
    return field_shape(shape.kind, rest) if rest else shape


def _replaced(record: Any, name: str, value: Any) -> Any:
    first, _, rest = name.partition(".")
    return replace(record, **{first: _replaced(getattr(record, first), rest, value) if rest else value})


def ask_record(
    parent: QWidget | None, title: str, record: T, rows: Rows, fault: Callable[[T], str | None] = lambda record: None
) -> T | None:
    """A form in a dialog, which stays open while `fault` has something to say about the record."""
    form = Form(type(record), rows)
    form.show_record(record)
    form.setMinimumWidth(330)
    dialog = messages.ok_cancel(parent, title, label(title, "title"), form)

    def accept() -> None:
        if form.commit():
            form.complain(complaint := fault(form.record) or "")
            if not complaint:
                dialog.accept()

    buttons = dialog.findChildren(QDialogButtonBox)[0]
    buttons.accepted.disconnect()
    buttons.accepted.connect(accept)
    return form.record if dialog.exec() else None
