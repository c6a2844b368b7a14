"""Colours, type and icons, in a light and a dark theme."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from string import Template

import font_roboto
import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from tmadesk.model.airspace import Airspace

RESOURCES = Path(__file__).resolve().parents[1] / "resources"
FONT_PX = 13


@dataclass(frozen=True)
class Theme:
    dark: bool
    series: tuple[QColor, ...]
    window: QColor  # behind and between the panels
    panel: QColor
    raised: QColor  # buttons, headers and labels that stand on a panel
    border: QColor
    text: QColor
    muted: QColor
    accent: QColor
    on_accent: QColor
    selection: QColor  # behind what is selected
    good: QColor
    warning: QColor
    danger: QColor
    flown: QColor
    planned: QColor


def _theme(dark: bool, series: str, **colours: str) -> Theme:
    return Theme(dark, tuple(map(QColor, series.split())), **{role: QColor(name) for role, name in colours.items()})


# The series grew from Okabe and Ito's palette. A test keeps each pair apart under three kinds of colour blindness.
LIGHT = _theme(
    False,
    "#026aa7 #d26004 #0c976c #cf6ba9 #da9f09 #3cace5 #4337a4 #64401c #93a340 #ce2b42 #174541 #cb979c",
    window="#e9edf2",
    panel="#ffffff",
    raised="#f3f5f8",
    border="#d3dae3",
    text="#1c2733",
    muted="#5f6e7f",
    accent="#1565d8",
    on_accent="#ffffff",
    selection="#d9e7fc",
    good="#00785a",
    warning="#a35f00",
    danger="#c62f3e",
    flown="#7b8591",
    planned="#1565d8",
)
DARK = _theme(
    True,
    "#53a3e7 #f37a2d #07caa0 #aa6fb2 #efd749 #9ee1ff #827ff2 #c9a273 #b6d96a #d44151 #eae5ea #1f8584",
    window="#0d1219",
    panel="#161d27",
    raised="#212b38",
    border="#2e3a4a",
    text="#e4ebf3",
    muted="#93a2b4",
    accent="#5aa2ff",
    on_accent="#08111d",
    selection="#213d63",
    good="#3fcf9f",
    warning="#f0b04a",
    danger="#ff7580",
    flown="#a3a9b1",
    planned="#5aa2ff",
)


class _State(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.theme = LIGHT
        self.applied = False
        # Icons keep these very objects and read them at each paint, so they follow the theme.
        self.inks = {role: QColor(colour) for role, colour in _roles(LIGHT).items()}


def _roles(theme: Theme) -> dict[str, QColor]:
    return {field.name: getattr(theme, field.name) for field in fields(theme) if field.type is QColor}


_state = _State()


def current() -> Theme:
    return _state.theme


def on_change(slot: Callable[[], object]) -> None:
    """`slot` is a method of a QObject, so that the connection ends with it."""
    _state.changed.connect(slot)


def series_colour(index: int) -> QColor:
    series = current().series
    return series[index % len(series)]


def entry_colour(airspace: Airspace, entry: str | None) -> QColor:
    """Departures, and arrivals from an unknown entry, are grey."""
    return series_colour(airspace.entries.index(entry)) if entry in airspace.entries else current().muted


def faded(colour: QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


@cache
def icon(name: str, role: str = "text") -> QIcon:
    """An icon of Material Design Icons 6, in the colour of one of the theme's roles."""
    ink = _state.inks
    return qtawesome.icon(f"mdi6.{name}", color=ink[role], color_disabled=QColor(128, 138, 150, 110))


def program_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "tmadesk.svg"))


def font(pixels: int = FONT_PX, *, bold: bool = False) -> QFont:
    result = QFont(QApplication.font())
    result.setPointSizeF(result.pointSizeF() * pixels / FONT_PX)
    result.setWeight(QFont.Weight.Medium if bold else QFont.Weight.Normal)
    return result


def system_is_dark() -> bool:
    return QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def apply(dark: bool) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    theme = DARK if dark else LIGHT
    if _state.applied and theme is _state.theme:
        return
    if not _state.applied:
        application.setStyle("Fusion")
        application.setFont(_base_font(application))
    _state.theme, _state.applied = theme, True
    for role, colour in _roles(theme).items():
        _state.inks[role].setRgba(colour.rgba())
    application.setPalette(_palette(theme))
    names = {role: colour.name() for role, colour in _roles(theme).items()}
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(names, icons=(RESOURCES / "icons").as_posix()))
    _state.changed.emit()


def _base_font(application: QApplication) -> QFont:
    """One face on every system: its digits are of one width, so columns of times line up."""
    for face in ("Roboto", "RobotoMedium", "RobotoBold", "RobotoItalic"):
        QFontDatabase.addApplicationFont(font_roboto.font_files[face])
    result = QFont("Roboto")
    result.setPointSizeF(FONT_PX * 72 / application.primaryScreen().logicalDotsPerInch())
    result.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return result


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(theme.raised, theme.panel)
    for colour, roles in (
        (theme.panel, (role.Window, role.Base, role.ToolTipBase)),
        (theme.raised, (role.AlternateBase, role.Button)),
        (theme.border, (role.Mid, role.Dark, role.Midlight)),
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.selection, (role.Highlight,)),
        (theme.accent, (role.Link, role.LinkVisited, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.muted, 0.7))
    return palette
