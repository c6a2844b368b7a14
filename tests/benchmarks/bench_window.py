"""How quick the window feels. It draws off screen, with the same painting code, unless there is a display."""

import math
import os
import statistics
import tempfile
import time
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.benchmarks.bench_map import TRACKS, busy_scene
from tests.benchmarks.harness import Row, run_python
from tests.benchmarks.traffic import busy_days
from tmadesk.cli.gui import has_display
from tmadesk.files.examples import example_files
from tmadesk.files.project import open_project
from tmadesk.gui.application import scratch_window, settle

PLAY_S = 4
UNTIL_FIRST_MAP = """
import time
from PySide6.QtWidgets import QApplication
from tmadesk.cli import main
from tmadesk.gui.map.view import MapView

def paint_and_end(view, event, paint=MapView.paintEvent):
    paint(view, event)
    print(time.time())
    QApplication.exit()

MapView.paintEvent = paint_and_end
main(["gui", "dublin"])
"""


class FrameCounter(QObject):
    def __init__(self, widget):
        super().__init__(widget)
        self.frames = 0
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        self.frames += event.type() == QEvent.Type.Paint
        return False


def seconds_to_window():
    with tempfile.TemporaryDirectory() as home:
        os.environ["XDG_CONFIG_HOME"] = home
        started = time.time()
        return float(run_python("-c", UNTIL_FIRST_MAP)[0].split()[0]) - started


def longest_stall_ms(window, project):
    """From pressing Solve until the last schedule and its audit are drawn."""
    window.document.open(project)
    settle(window)
    beats, pulse = [time.perf_counter()], QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    pulse.timeout.connect(lambda: beats.append(time.perf_counter()))
    pulse.start()
    window.solver.solve()
    settle(window)
    pulse.stop()
    return 1000 * np.diff(beats).max()


def busy_day():
    project = busy_days("oslo", 1)
    return replace(project, settings=replace(project.settings, time_limit_s=20))


def pan_rate(window):
    counter, corner = FrameCounter(window.map), QPoint(60, 60)
    started = time.perf_counter()
    QTest.mousePress(window.map, Qt.MouseButton.MiddleButton, pos=corner)
    for step in range(150):
        QTest.mouseMove(
            window.map, corner + QPoint(round(400 * math.sin(step / 48)), round(120 * math.sin(step / 24) ** 2))
        )
        QApplication.processEvents()
    QTest.mouseRelease(window.map, Qt.MouseButton.MiddleButton, pos=corner)
    return counter.frames / (time.perf_counter() - started)


def replay_rate(window):
    """The clock asks for 40 frames a second, so there cannot be more."""
    clock = window.document.clock
    clock.seek(sum(clock.span) / 2)
    settle(window)
    counter, loop = FrameCounter(window.map), QEventLoop()
    started = time.perf_counter()
    clock.play()
    QTimer.singleShot(1000 * PLAY_S, loop.quit)
    loop.exec()
    clock.stop()
    return counter.frames / (time.perf_counter() - started)


def run():
    if not has_display():
        os.environ |= {"QT_QPA_PLATFORM": "offscreen", "QT_LOGGING_RULES": "default.warning=false"}
    seconds = statistics.median(seconds_to_window() for _ in range(3))
    yield Row("Start to the first drawn map, median of 3", f"{seconds:.2f} s", "2 s", seconds <= 2)
    with scratch_window(open_project("dublin")) as window:
        window.solver.set_on_edit(False)
        window.solver.cancel()
        projects = {name: open_project(name) for name in example_files()} | {"a day of 700 movements": busy_day()}
        for name, project in projects.items():
            stall = longest_stall_ms(window, project)
            yield Row(f"Longest stall during a solve, {name}", f"{stall:.0f} ms", "100 ms", stall <= 100)
        scene = busy_scene()
        window.document.open(scene.project)
        window.document.show_schedule(scene.schedule, final=True)
        settle(window)
        for name, measure in (("Pan", pan_rate), ("Replay", replay_rate)):
            rate = measure(window)
            case = f"{name} in the whole window, {TRACKS} flown and {TRACKS} planned tracks"
            yield Row(case, f"{rate:.0f} frames/s", "30 frames/s", rate >= 30)
