"""The layers of the traffic: flown and planned tracks, and the selected flight."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from tmadesk.gui.map.aircraft import Aircraft
from tmadesk.gui.map.canvas import Canvas
from tmadesk.gui.map.data_blocks import DataBlocks
from tmadesk.gui.map.ink import faded, pen
from tmadesk.gui.map.labels import Label
from tmadesk.gui.map.layer import Depth, Layer
from tmadesk.gui.map.losses import Losses
from tmadesk.gui.map.margins import Key
from tmadesk.gui.map.scene import Scene
from tmadesk.gui.map.tracks import TrackSet, flown, planned
from tmadesk.model.units import FT, KT, clock

REPLAY_OPACITY = 0.4
BOLD_TRACKS = 120
"""Up to this many planned tracks are drawn with a wide pen, which is slow."""


def traffic_layers() -> list[Layer]:
    aircraft = Aircraft(is_planned=False), Aircraft(is_planned=True)
    return [
        FlownTracks(),
        PlannedTracks(),
        SelectedFlight(),
        *aircraft,
        DataBlocks(aircraft),
        Losses("flown"),
        Losses("planned"),
    ]


class _Tracks(Layer):
    depth = Depth.TRACKS
    word = ""

    def tracks(self, scene: Scene) -> TrackSet:
        raise NotImplementedError

    def applies(self, scene: Scene) -> bool:
        return bool(self.tracks(scene).tracks)

    def flight_at(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        track = self.tracks(scene).nearest(east_m, north_m, reach_m)
        return track.flight.id if track else None

    def tip(self, scene: Scene, east_m: float, north_m: float, reach_m: float) -> str | None:
        if (track := self.tracks(scene).nearest(east_m, north_m, reach_m)) is None:
            return None
        sample = int(((track.points - (east_m, north_m)) ** 2).sum(axis=1).argmin())
        time, altitude_m = track.trajectory.time[sample], track.trajectory.altitude_m[sample]
        return f"{track.flight.callsign} {track.flight.type}, {self.word}\n{clock(time)} at {altitude_m / FT:.0f} ft"

    def opacity(self, scene: Scene, alone: float) -> float:
        """The more tracks, the fainter each, so that the busy ways show."""
        crowd = min(1.0, (30 / len(self.tracks(scene).tracks)) ** 0.4)
        return max(alone * crowd * (1.0 if scene.clock is None else REPLAY_OPACITY), 0.05)


class FlownTracks(_Tracks):
    title = "Flown tracks"
    word = "flown"
    is_still = True

    def tracks(self, scene: Scene) -> TrackSet:
        return flown(scene)

    def paint(self, canvas: Canvas) -> None:
        opacity = self.opacity(canvas.scene, 0.5)
        for track in flown(canvas.scene).tracks:
            canvas.line(track.line, pen(faded(canvas.ink.flown, opacity * (1 if track.flight.is_arrival else 0.45)), 0))

    def legend(self, scene: Scene) -> Key:
        return [(faded(scene.ink.flown, 0.7), "Flown")]


class PlannedTracks(_Tracks):
    title = "Planned tracks"
    word = "planned"

    def tracks(self, scene: Scene) -> TrackSet:
        return planned(scene)

    def paint(self, canvas: Canvas) -> None:
        scene, tracks = canvas.scene, planned(canvas.scene).tracks
        opacity, width = (self.opacity(scene, 0.62), 2.2) if len(tracks) <= BOLD_TRACKS else (self.opacity(scene, 1), 0)
        for track in tracks:
            colour = scene.colour(track.flight.entry)
            canvas.line(
                track.line, pen(faded(colour, 0.25), 0) if scene.outdated else pen(faded(colour, opacity), width)
            )

    def legend(self, scene: Scene) -> Key:
        if scene.outdated:
            return [(faded(scene.ink.route, 0.3), "Planned, outdated")]
        return [(tuple(map(scene.colour, scene.airspace.entries[:3])) or scene.ink.route, "Planned, by entry")]


class SelectedFlight(Layer):
    """Both of its tracks, with its planned time, level and speed at each waypoint."""

    depth = Depth.SYMBOLS

    def applies(self, scene: Scene) -> bool:
        return scene.flight_id is not None

    def paint(self, canvas: Canvas) -> None:
        scene, ink = canvas.scene, canvas.ink
        flight_id = scene.flight_id or ""
        if recorded := flown(scene).by_id.get(flight_id):
            canvas.line(recorded.line, pen(faded(ink.plate, 0.8), 4.5))
            canvas.line(recorded.line, pen(ink.text, 1.5, Qt.PenStyle.DashLine))
        if plan := planned(scene).by_id.get(flight_id):
            colour = scene.colour(plan.flight.entry)
            canvas.line(plan.line, pen(faded(ink.plate, 0.9), 7))
            canvas.line(plan.line, pen(colour, 3.4))
            if scene.clock is None:
                self._passages(canvas, colour)
        if (track := plan or recorded) and scene.clock is None:
            east, north = track.line[0 if track.flight.is_arrival else -1]
            canvas.label(Label(east, north, f"{track.flight.callsign} {track.flight.type}", ink.accent, 20, bold=True))

    @staticmethod
    def _passages(canvas: Canvas, colour: QColor) -> None:
        assert canvas.scene.schedule is not None
        passages = canvas.scene.schedule.assignment[canvas.scene.flight_id or ""].passages
        # Of a level run only the ends are told.
        levels = [None, *(round(passage.altitude_m / FT / 100) for passage in passages), None]
        for passage, before, level, after in zip(passages, levels, levels[1:], levels[2:], strict=False):
            if not before == level == after:
                canvas.dot(canvas.pixel(passage), 3, pen(colour, 1.6), canvas.ink.plate)
                text = f"{clock(passage.time)}\n{level:03} · {passage.cas_mps / KT:.0f} kt"
                canvas.label(Label(*canvas.plane(passage), text, canvas.ink.accent, 3, 225, small=True))
