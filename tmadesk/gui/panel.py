"""Parts of the window that cost nothing while they are out of sight."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from tmadesk.gui import theme
from tmadesk.gui.widgets import column

Content = QWidget | Callable[[], QWidget]


class Panel(QWidget):
    """`refresh` is called when the panel is first seen, and after a change of theme or a followed signal."""

    def __init__(self) -> None:
        super().__init__()
        self._due = True
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._catch_up)
        theme.on_change(self.invalidate)

    def follow(self, *signals: SignalInstance) -> None:
        for signal in signals:
            signal.connect(self.invalidate)

    def invalidate(self) -> None:
        self._due = True
        self._soon.start()

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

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

    def set_in_sight(self, in_sight: bool) -> None:
        """To Qt, a dock behind another is still visible."""
        if in_sight or isinstance(self._content, QWidget):
            self.content.setVisible(in_sight)
