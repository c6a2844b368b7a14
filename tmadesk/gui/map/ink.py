"""The chart's own colours. The base is kept pale, so that traffic in the entry points' colours stands out."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

from tmadesk.gui import theme
from tmadesk.gui.theme import faded

__all__ = ["DARK", "LIGHT", "Ink", "current_ink", "faded", "pen"]


@dataclass(frozen=True, eq=False)
class Ink:
    water: QColor
    land: QColor
    coast: QColor
    ring: QColor
    route: QColor
    leg: QColor
    text: QColor
    faint_text: QColor
    flown: QColor
    plate: QColor  # behind the scale bar, the legend and data blocks
    accent: QColor  # selection and handles
    danger: QColor  # obstacles, losses of separation, blocking faults
    caution: QColor


def _ink(base: theme.Theme, **colours: str) -> Ink:
    shared = {"text": base.text, "flown": base.flown, "accent": base.accent, "danger": base.danger}
    return Ink(**shared, caution=base.warning, **{role: QColor(colour) for role, colour in colours.items()})


LIGHT = _ink(
    theme.LIGHT,
    water="#dde9f1",
    land="#f8f7f2",
    coast="#a9bfce",
    ring="#7d8fa0",
    route="#4c5b6b",
    leg="#1c2b3d",
    faint_text="#637283",
    plate="#ffffff",
)
DARK = _ink(
    theme.DARK,
    water="#0e1620",
    land="#1b242e",
    coast="#36495c",
    ring="#71869c",
    route="#93a5b8",
    leg="#dce6f1",
    faint_text="#8fa0b3",
    plate="#121922",
)


def current_ink() -> Ink:
    return DARK if theme.current().dark else LIGHT


def pen(colour: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """`width` is in pixels. A width of 0, one device pixel, is many times faster than any other."""
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
