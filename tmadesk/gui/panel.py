"""Parts of the window that cost nothing while they are out of sight."""

import time
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from tmadesk.gui import theme
from tmadesk.gui.widgets import column, restyle

Content = QWidget | Callable[[], QWidget]
BREATH_MS = 25
MANY_FLIGHTS = 30


class Panel(QWidget):
    """`refresh` is called when the panel is first seen, and after a change of theme or a followed signal."""

    _slow_one_ended = 0.0

    def __init__(self) -> None:
        super().__init__()
        self._due = True
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._take_turn)
        theme.on_change(self.invalidate)

    def follow(self, *signals: SignalInstance) -> None:
        for signal in signals:
            signal.connect(self.invalidate)

    def invalidate(self) -> None:
        self._due = True
        if not self._soon.isActive():
            self._soon.start(BREATH_MS if self.is_slow() else 0)

    def is_slow(self) -> bool:
        """Slow panels refresh one at a time, and the window answers its user in between."""
        return False

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def _take_turn(self) -> None:
        if not self.is_slow():
            self._catch_up()
        elif time.monotonic() - Panel._slow_one_ended < BREATH_MS / 1000:
            self._soon.start(BREATH_MS)
        else:
            self._catch_up()
            Panel._slow_one_ended = time.monotonic()

    def _catch_up(self) -> None:
        if self._due and self.isVisible():
            self._due = False
            self.refresh()


class Holder(QWidget):
    """The frame of a dock or tab. It builds its content when first seen, and hides it when behind another tab."""

    def __init__(self, content: Content) -> None:
        super().__init__()
        self.setProperty("surface", "panel")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._content = content
        self._layout = column(*([content] if isinstance(content, QWidget) else []))
        self.setLayout(self._layout)

    @property
    def content(self) -> QWidget:
        if not isinstance(self._content, QWidget):
            self._content = self._content()
            self._layout.addWidget(self._content)
        return self._content

    def set_framed(self, framed: bool) -> None:
        restyle(self, "framed", framed)
        self._layout.setContentsMargins(*[int(framed)] * 4)

    def set_in_sight(self, in_sight: bool) -> None:
        """To Qt, a dock behind another is still visible."""
        if in_sight or isinstance(self._content, QWidget):
            self.content.setVisible(in_sight)
