"""Small widgets that every panel uses. They show text as it is, never as markup."""

import html
from collections.abc import Callable, Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from tmadesk.gui import theme

Slot = Callable[[], object]
Item = QWidget | QLayout | None


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """The roles are those of the style sheet: title, heading, muted, danger."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("role", role)
    return widget


class ElidedLabel(QLabel):
    """One line that gives way when room is short."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup for certain."""
    return text and "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def caption(text: str) -> str:
    """For a button, tab or menu item, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, slot: Slot, icon: str = "", primary: bool = False) -> QPushButton:
    widget = QPushButton(caption(text), autoDefault=False)
    widget.setProperty("primary", primary)
    if icon:
        widget.setIcon(theme.icon(icon, "on_accent" if primary else "text"))
    widget.clicked.connect(lambda: slot())
    return widget


def tool_button(icon: str, tip: str, slot: Slot) -> QToolButton:
    widget = QToolButton()
    widget.setIcon(theme.icon(icon))
    widget.setIconSize(QSize(18, 18))
    widget.setToolTip(tooltip(tip))
    widget.setAccessibleName(tip)
    widget.clicked.connect(lambda: slot())
    return widget


def column(*items: Item, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    """None is a stretch."""
    return _fill(QVBoxLayout(), items, margin, spacing)


def row(*items: Item, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _fill(QHBoxLayout(), items, margin, spacing)


def _fill(layout: QBoxLayout, items: tuple[Item, ...], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
    return layout


def boxed(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolled(content: QWidget | QLayout) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content if isinstance(content, QWidget) else boxed(content))
    return area


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Banner(QFrame):
    """A message with buttons for what to do about it. It is hidden while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__()
        self.message = label()
        self.buttons = row()
        layout = row(self.message, self.buttons)
        layout.setContentsMargins(10, 3, 4, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str, tone: str = "info", actions: Mapping[str, Slot] | None = None) -> None:
        self.message.setText(text)
        restyle(self, "tone", tone)
        clear(self.buttons)
        for name, slot in (actions or {}).items():
            self.buttons.addWidget(button(name, slot))
        self.setVisible(bool(text))
