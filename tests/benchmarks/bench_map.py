"""Frames a second of the map with 500 recorded and 500 planned tracks."""

import json
import os
import time
from dataclasses import replace

import numpy as np

from tests.benchmarks.harness import Row, run_python

TRACKS = 500
FRAMES = 150
AIM_FPS = 30


def run():
    rates = json.loads(run_python("-m", "tests.benchmarks.bench_map")[0])
    for case, (mean_ms, worst_ms) in rates.items():
        measured = f"{1000 / mean_ms:.0f} frames a second, slowest {worst_ms:.0f} ms"
        yield Row(f"Map, {case}, {TRACKS} flown and {TRACKS} planned tracks", measured, "30", 1000 / mean_ms >= AIM_FPS)


def busy_scene():
    """Dublin's chart with 60 arrivals an hour. A recorded track has a noisy sample every 5 s."""
    from tests.recorded_streams import recorded_traffic
    from tmadesk.files.project import open_project
    from tmadesk.gui.map.scene import Scene
    from tmadesk.model.schedule import Assignment, Schedule

    project, noise = open_project("dublin"), np.random.default_rng(0)
    airspace, entries = project.airspace, project.airspace.entries
    traffic = recorded_traffic(airspace, airspace.runways[0], range(0, 360, 37), TRACKS, gap_s=60)
    flights = tuple(replace(flight, entry=entries[i % len(entries)]) for i, flight in enumerate(traffic.flights))
    plans = (Assignment(f, "28L", f.landed, trajectory=traffic.tracks[f.id].shifted(-90)) for f in flights)
    tracks = {}
    for name, track in traffic.tracks.items():
        dense = track.at(np.arange(track.time[0], track.time[-1], 5.0))
        tracks[name] = replace(dense, lat=dense.lat + noise.normal(0, 5e-4, len(dense)))
    project = replace(project, traffic=replace(traffic, flights=flights, tracks=tracks))
    return Scene(project, Schedule("feasible", tuple(plans)))


def measure(clock=time.perf_counter):
    """Mean and worst milliseconds a frame, in a map of 1280 x 800 pixels."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QPointF
    from PySide6.QtWidgets import QApplication

    from tmadesk.gui import theme
    from tmadesk.gui.map.view import MapView

    application, scene = QApplication([]), busy_scene()
    theme.apply(dark=False)
    view, start = MapView(), scene.project.traffic.flights[100].time
    view.resize(1280, 800)
    view.show()

    def frames(first, step):
        view.show_scene(first)
        view.fit()
        application.processEvents()
        times = []
        for frame in range(FRAMES):
            began = clock()
            step(frame)
            view.repaint()
            times.append(1000 * (clock() - began))
        return float(np.mean(times)), max(times)

    def pan(frame):
        view.move_to(view.viewport.panned(QPointF(12 * np.cos(frame / 30), 6 * np.cos(frame / 17))))

    def play(frame):
        view.show_scene(replace(scene, clock=start + 4 * frame))

    return {"pan": frames(scene, pan), "replay": frames(replace(scene, clock=start), play)}


if __name__ == "__main__":
    print(json.dumps(measure()))
