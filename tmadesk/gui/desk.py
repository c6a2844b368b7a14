"""The working area: tabs in the centre, and docks around them that remember their places."""

from collections.abc import Collection
from typing import Literal

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from tmadesk.gui import theme
from tmadesk.gui.panel import Content, Holder
from tmadesk.gui.widgets import boxed, column, label, row, tool_button

Place = Literal["left", "right", "bottom", "bottom right"]
Area = Qt.DockWidgetArea
AREAS = {"left": Area.LeftDockWidgetArea, "right": Area.RightDockWidgetArea}
LAYOUT_VERSION = 1


class Desk(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        option = QMainWindow.DockOption
        self.setDockOptions(option.AllowNestedDocks | option.AllowTabbedDocks | option.GroupedDragging)
        self.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setContentsMargins(5, 0, 5, 0)
        self.tabs = QTabWidget()
        self.centre = column(self.tabs, spacing=0)
        self.setCentralWidget(boxed(self.centre))
        self.docks: dict[str, QDockWidget] = {}
        self.tab_icons: dict[str, str] = {}
        self._before_hiding: QByteArray | None = None
        self._holders: dict[str, Holder] = {}
        self._places: dict[Place, list[QDockWidget]] = {"left": [], "right": [], "bottom": [], "bottom right": []}
        self._methods: dict[QDockWidget, Collection[str]] = {}
        self._method = ""
        self._tidy_soon = QTimer(self, singleShot=True, interval=0)
        self._tidy_soon.timeout.connect(self._tidy)
        self._was_painted = False
        self.tabs.currentChanged.connect(self._tidy_tabs)

    def add_tab(self, title: str, content: Content, icon: str) -> None:
        holder = self._holders[title] = Holder(content)
        self.tab_icons[title] = icon
        self.tabs.addTab(holder, title)
        self._tidy_tabs()

    def add_dock(self, title: str, content: Content, place: Place, methods: Collection[str]) -> QDockWidget:
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        holder = self._holders[title] = Holder(content)
        dock.setWidget(holder)
        dock.setTitleBarWidget(_TitleBar(dock))
        for signal in (dock.visibilityChanged, dock.dockLocationChanged, dock.topLevelChanged):
            signal.connect(lambda _: self._tidy_soon.start())
        self._places[place].append(dock)
        if methods:
            self._methods[dock] = methods
        self.addDockWidget(AREAS.get(place, Area.BottomDockWidgetArea), dock)
        return dock

    def show_panel(self, title: str) -> QWidget:
        """Bring a tab or dock to the front, and return what it holds."""
        holder = self._holders[title]
        if title in self.docks:
            if self._before_hiding is not None:
                self.toggle_docks()
            self.docks[title].show()
            self.docks[title].raise_()
        else:
            self.tabs.setCurrentWidget(holder)
        holder.set_in_sight(True)
        return holder.content

    def show_docks_of(self, method: str) -> None:
        if method != self._method:
            self._method = method
            for dock, methods in self._methods.items():
                dock.setVisible(method in methods and self._before_hiding is None)
                dock.toggleViewAction().setVisible(method in methods)

    def arrange(self, saved: object = None) -> None:
        """As `state` once gave it or, failing that, as at first."""
        self._before_hiding = None
        groups = [docks for docks in self._places.values() if docks]
        for place, docks in self._places.items():
            for dock in docks:
                dock.setFloating(False)
                self.removeDockWidget(dock)
            if docks:
                self.addDockWidget(AREAS.get(place, Area.BottomDockWidgetArea), docks[0])
        for first, *others in groups:
            first.show()
            for dock in others:
                self.tabifyDockWidget(first, dock)
                dock.show()
            first.raise_()
        self._set_sizes()
        if isinstance(saved, QByteArray):
            self.restoreState(saved, LAYOUT_VERSION)
        method, self._method = self._method, ""
        self.show_docks_of(method)

    @property
    def state(self) -> QByteArray:
        return self._before_hiding or self.saveState(LAYOUT_VERSION)

    def toggle_docks(self) -> None:
        """Give the centre the whole window, or put the docks back."""
        if self._before_hiding is None:
            self._before_hiding = self.state
            for dock in self.docks.values():
                dock.hide()
        else:
            self.arrange(self._before_hiding)

    def _set_sizes(self) -> None:
        width, height = self.window().width(), self.window().height()
        side = max(292, width // 6)
        widths = {"left": side, "right": side + 28, "bottom": (width - side) * 64 // 100}
        widths["bottom right"] = width - side - 48 - widths["bottom"]
        firsts = {place: docks[0] for place, docks in self._places.items() if docks}
        self.resizeDocks(list(firsts.values()), [widths[place] for place in firsts], Qt.Orientation.Horizontal)
        low = [dock for place, dock in firsts.items() if place not in AREAS]
        self.resizeDocks(low, [height * 26 // 100] * len(low), Qt.Orientation.Vertical)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._was_painted:
            self._was_painted = True
            self._tidy_soon.start()

    def _tidy_tabs(self) -> None:
        for title in self.tab_icons:
            self._holders[title].set_in_sight(self._holders[title] is self.tabs.currentWidget())

    def _tidy(self) -> None:
        for title, dock in self.docks.items():
            holder = self._holders[title]
            tabbed = any(not other.isHidden() for other in self.tabifiedDockWidgets(dock))
            title_bar = dock.titleBarWidget()
            assert isinstance(title_bar, _TitleBar)
            title_bar.bar.setVisible(not tabbed)  # its tab names it, and is the handle to drag it by
            holder.set_framed(dock.isFloating())
            behind = not dock.isFloating() and dock.geometry().right() < 0
            if self._was_painted:  # the window comes up first, and then the panels that are slow to build
                holder.set_in_sight(dock.isVisible() and not behind)


class _TitleBar(QWidget):
    """Makes a dock that stands alone look like one tab."""

    def __init__(self, dock: QDockWidget) -> None:
        super().__init__()
        close = tool_button("close", f"Close {dock.windowTitle()}. The View menu brings it back.", dock.close)
        close.setIcon(theme.icon("close", "muted"))
        close.setFixedSize(22, 22)
        title = label(dock.windowTitle(), "tab", wrap=False)
        dock.windowTitleChanged.connect(title.setText)
        self.bar = boxed(row(title, None, close))
        self.bar.setProperty("surface", "window")
        self.setLayout(column(self.bar))
