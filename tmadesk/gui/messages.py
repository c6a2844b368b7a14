"""Messages, questions and file dialogs. All text is shown as it is."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLineEdit, QMessageBox, QWidget

from tmadesk.gui import theme
from tmadesk.gui.widgets import caption, column, label

TRACEBACK = "\n\nTraceback"

_last_folder = Path()


def error(parent: QWidget | None, text: str) -> None:
    """Returns at once. A traceback at the end of the text is folded away."""
    summary, found, rest = text.partition(TRACEBACK)
    box = _box(parent, summary, "alert-circle-outline", "danger")
    box.setDetailedText((found + rest).strip())
    _show(box)


def inform(parent: QWidget | None, text: str) -> None:
    _show(_box(parent, text, "information-outline", "accent"))


def _show(box: QMessageBox) -> None:
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def choose(parent: QWidget | None, text: str, *choices: str) -> str | None:
    """The first choice is the default. None is Cancel."""
    box = _box(parent, text, "help-circle-outline", "accent")
    buttons = [box.addButton(caption(choice), QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    return dict(zip(buttons, choices, strict=True)).get(box.clickedButton())  # type: ignore[call-overload]


def _box(parent: QWidget | None, text: str, icon: str, role: str) -> QMessageBox:
    box = QMessageBox(parent, text=text, textFormat=Qt.TextFormat.PlainText)
    box.setWindowTitle("tmadesk")
    box.setIconPixmap(theme.icon(icon, role).pixmap(36))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def ask_text(parent: QWidget | None, question: str, text: str = "") -> str | None:
    edit = QLineEdit(text)
    edit.setMinimumWidth(300)
    edit.selectAll()
    dialog = ok_cancel(parent, "tmadesk", label(question), edit)
    return (edit.text().strip() or None) if dialog.exec() else None


def ok_cancel(parent: QWidget | None, title: str, *widgets: QWidget) -> QDialog:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(column(*widgets, buttons, margin=16, spacing=10))
    return dialog


def open_files(parent: QWidget | None, title: str, filter: str = "") -> list[Path]:
    return _remember(QFileDialog.getOpenFileNames(parent, title, str(_last_folder), filter)[0])


def open_file(parent: QWidget | None, title: str, filter: str = "") -> Path | None:
    return next(iter(_remember([QFileDialog.getOpenFileName(parent, title, str(_last_folder), filter)[0]])), None)


def open_folder(parent: QWidget | None, title: str) -> Path | None:
    return next(iter(_remember([QFileDialog.getExistingDirectory(parent, title, str(_last_folder))])), None)


def save_file(parent: QWidget | None, title: str, name: str, filter: str = "") -> Path | None:
    """`name` is the suggestion, and may be a user's text. Its suffix is added to a name typed without one."""
    name = "".join(letter if letter.isalnum() or letter in " .-_()" else "_" for letter in name).lstrip(". ")
    dialog = QFileDialog(parent, title, str(_last_folder / name), filter)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix)
    return next(iter(_remember(dialog.selectedFiles() if dialog.exec() else [])), None)


def _remember(names: list[str]) -> list[Path]:
    global _last_folder
    paths = [Path(name) for name in names if name]
    _last_folder = paths[0].parent if paths else _last_folder
    return paths
