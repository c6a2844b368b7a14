"""The map as a tab of the window: bound to the document, with its buttons and layer switches."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from tmadesk.gui import theme
from tmadesk.gui.map.ink import current_ink, pen
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tool import Pointer
from tmadesk.gui.map.tracks import planned
from tmadesk.gui.map.view import MapView
from tmadesk.gui.panel import BREATH_MS
from tmadesk.gui.widgets import caption, column, row, tool_button
from tmadesk.model.schedule import Schedule

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

ZOOM_BUTTON_STEP = 1.5
MANY_TRACKS = 100


class MapPage(QWidget):
    """The editor puts its strip of tools at the start of `side`."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self._projected: Schedule | None = None
        self._breath = QTimer(self, singleShot=True, interval=BREATH_MS)
        self._breath.timeout.connect(self._show_document)
        self.view = view = MapView()
        self.side = row(view, spacing=0)
        self.setLayout(self.side)
        self.layers_menu = QMenu("Map layers", self)
        window.menus["View"].addMenu(self.layers_menu)
        self.layers_menu.aboutToShow.connect(self._list_layers)
        self._buttons = self._add_buttons()

        document = window.document
        document.opened.connect(self._show_whole)
        for signal in (document.schedule_changed, document.losses_changed, document.clock.changed):
            signal.connect(self._show_document)  # a change of the project always comes with one of the schedule
        document.selection_changed.connect(self._show_document)
        theme.on_change(self._show_document)
        view.flight_clicked.connect(document.select)
        view.menu_wanted.connect(self._offer_flight)
        view.resized.connect(lambda: self._buttons.move(view.width() - self._buttons.width() - 10, 10))
        self._show_whole()

    def _add_buttons(self) -> QWidget:
        view = self.view
        layers = tool_button("layers-outline", "Layers", lambda: None)
        layers.setMenu(self.layers_menu)
        layers.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        buttons = [layers]
        for text, icon, keys, slot in (
            ("Zoom in", "plus", ("+", "="), partial(view.zoom, ZOOM_BUTTON_STEP)),
            ("Zoom out", "minus", ("-",), partial(view.zoom, 1 / ZOOM_BUTTON_STEP)),
            ("Show the whole design", "fit-to-screen-outline", ("F",), view.fit),
        ):
            self._window.add_action("View", text, slot, icon=icon).setShortcuts([*map(QKeySequence, keys)])
            buttons.append(tool_button(icon, f"{text} ({keys[0]})", slot))
        plate = _Plate(view)
        plate.setLayout(column(*buttons, margin=3, spacing=1))
        plate.adjustSize()
        return plate

    def _show_whole(self) -> None:
        self._breath.stop()
        self._show_document()
        self.view.fit()

    def _show_document(self) -> None:
        document, shown = self._document, self.view.scene
        draft = shown.draft if shown is not None and shown.project is document.project else None
        state = document.outdated, document.selected, document.clock.time, current_ink()
        scene = Scene(document.project, document.schedule, *state, document.losses, draft)
        if scene.schedule is not self._projected and shown is not None and shown.project is scene.project:
            self._project_tracks(scene)
        self.view.setUpdatesEnabled(not self._breath.isActive())
        if not self._breath.isActive():
            self.view.show_scene(scene)

    def _project_tracks(self, scene: Scene) -> None:
        """Projecting a day's tracks and painting them at one go would stall the window."""
        self._projected = scene.schedule
        if scene.schedule is not None and len(scene.schedule.sequence) > MANY_TRACKS:
            planned(scene)
            self._breath.start()

    def _list_layers(self) -> None:
        view = self.view
        self.layers_menu.clear()
        for layer in view.layers:
            if layer.title and view.scene is not None and layer.applies(view.scene):
                self._switch(layer.title, view.is_on(layer)).toggled.connect(partial(view.switch, layer))
        self.layers_menu.addSeparator()
        self._switch("Key", view.shows_key).toggled.connect(self._set_key)

    def _switch(self, title: str, on: bool) -> QAction:
        action = self.layers_menu.addAction(caption(title))
        action.setCheckable(True)
        action.setChecked(on)
        return action

    def _set_key(self, on: bool) -> None:
        self.view.shows_key = on
        self.view.update()

    def _offer_flight(self, menu: QMenu, pointer: Pointer) -> None:
        flight = self._document.project.traffic.flight.get(self.view.flight_at(pointer) or "")
        if flight is not None:
            self._document.select(flight.id)
            wishes = self._window.flight_menu(flight.id)
            wishes.setParent(menu, wishes.windowFlags())
            wishes.setTitle(caption(flight.callsign))
            wishes.setIcon(theme.icon("airplane"))
            menu.addMenu(wishes)
            menu.addSeparator()


class _Plate(QWidget):
    """Holds buttons that float on the map."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme.current().border))
            painter.setBrush(theme.current().panel)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
