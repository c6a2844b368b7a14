"""The start page: examples, ways to begin, and recent files."""

from functools import lru_cache, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QImage, QPainter, QPainterPath, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QWidget

from tmadesk.files.examples import example_files
from tmadesk.files.project import open_project
from tmadesk.gui import theme
from tmadesk.gui.filing import recent_files
from tmadesk.gui.map import chart
from tmadesk.gui.map.backdrop import paint_layers
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.ink import DARK, LIGHT
from tmadesk.gui.map.labels import Space
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.viewport import Viewport
from tmadesk.gui.widgets import Slot, boxed, button, clear, column, label, row, scrolled, tooltip
from tmadesk.gui.wording import METHODS
from tmadesk.model.airspace import Airspace
from tmadesk.model.project import Project
from tmadesk.model.wording import counted

if TYPE_CHECKING:
    from tmadesk.gui.window import MainWindow

CARD_WIDTH, CARD_HEIGHT, PICTURE_HEIGHT, INSET = 264, 220, 158, 5
CARDS_ACROSS = 3


class StartPage(QWidget):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._window = window
        self.cards: dict[str, Card] = {}
        self.recent = column(spacing=0)
        grid = QGridLayout()
        grid.setSpacing(14)
        files = example_files()
        examples = {name: open_project(path) for name, path in files.items()}
        for index, name in enumerate(
            sorted(files, key=lambda n: (list(METHODS).index(examples[n].settings.method), n))
        ):
            card = self.cards[name] = Card(examples[name])
            card.clicked.connect(lambda _=False, path=files[name]: window.filing.open_file(path))
            grid.addWidget(card, *divmod(index, CARDS_ACROSS))
        ways = [_link(a.iconText(), a.icon(), a.statusTip(), a.trigger) for a in window.start_actions]
        self.back = _link("Back to the open project", theme.icon("arrow-left"), "", window.toggle_start_page)
        hint = label("Or drop a project, a recording or a weather file on this window.", "muted")
        side = boxed(
            column(label("Begin", "heading"), self.back, *ways, hint, label("Recent", "heading"), self.recent, None)
        )
        side.setFixedWidth(290)
        body = row(side, column(label("Examples", "heading"), grid, None), spacing=40)
        page = boxed(row(None, column(None, _masthead(), body, None, spacing=22), None, margin=16))
        page.setProperty("surface", "window")
        self.setLayout(column(scrolled(page)))

    def showEvent(self, event: QShowEvent) -> None:
        clear(self.recent)
        paths = [path for path in recent_files(self._window.preferences) if path.is_file()]
        for path in paths:
            opener = partial(self._window.filing.open_file, path)
            self.recent.addWidget(_link(path.stem, theme.icon("file-outline"), str(path), opener))
        if not paths:
            self.recent.addWidget(label("Projects that you save or open are listed here.", "muted"))


def _masthead() -> QWidget:
    logo = QLabel()
    logo.setPixmap(theme.program_icon().pixmap(64))
    motto = label("Draw a terminal area, and give every arrival a conflict-free idle descent.", "muted", wrap=False)
    return boxed(row(logo, column(label("tmadesk", "hero"), motto, spacing=0), None, spacing=14))


def _link(text: str, icon: QIcon, tip: str, slot: Slot) -> QPushButton:
    link = button(f" {text}", slot)
    link.setIcon(icon)
    link.setProperty("role", "link")
    link.setToolTip(tooltip(tip))
    link.setCursor(Qt.CursorShape.PointingHandCursor)
    return link


class Card(QPushButton):
    """An example, with a picture of its airspace."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        self._project = project
        self.setProperty("role", "card")
        self.setFixedSize(CARD_WIDTH, CARD_HEIGHT)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(project.name)
        self.setToolTip(tooltip(project.traffic.source))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        project, colours = self._project, theme.current()
        about = f"{METHODS[project.settings.method]} · {counted(len(project.traffic.flights), 'flight')}"
        picture = _thumbnail(project.airspace, colours.dark, self.devicePixelRatioF())
        frame = QPainterPath()
        frame.addRoundedRect(QRectF(QPointF(INSET, INSET), picture.deviceIndependentSize()), 5, 5)
        with QPainter(self) as painter:
            for text, font, ink, y in (
                (project.name, theme.font(14, bold=True), colours.text, 24),
                (about, theme.font(12), colours.muted, 43),
            ):
                painter.setFont(font)
                painter.setPen(ink)
                text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, CARD_WIDTH - 24)
                painter.drawText(QPointF(12, INSET + PICTURE_HEIGHT + y), text)
            painter.setClipPath(frame)
            painter.drawImage(INSET, INSET, picture)


@lru_cache(maxsize=32)
def _thumbnail(airspace: Airspace, dark: bool, pixel_ratio: float) -> QImage:
    """The map without its lettering."""
    width = CARD_WIDTH - 2 * INSET
    view = Viewport(width=width, height=PICTURE_HEIGHT).showing(*chart.extent(airspace), margin_px=-12)
    scene = Scene(Project("", airspace), ink=DARK if dark else LIGHT)
    picture = QImage(QSize(width, PICTURE_HEIGHT) * pixel_ratio, QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(pixel_ratio)
    picture.fill(scene.ink.water)
    with QPainter(picture) as painter:
        layers = chart.Land(), chart.GridNodes(), chart.Routes(), chart.Runways()
        paint_layers((layer for layer in layers if layer.applies(scene)), Canvas(painter, view, scene, Space(1, 1)))
    return picture
