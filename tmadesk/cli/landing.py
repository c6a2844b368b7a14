"""`tmadesk landing`."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

from tmadesk.cli import NoSchedule
from tmadesk.cli.options import progress_line, seconds, whole_number
from tmadesk.cli.printing import print_lines, table
from tmadesk.files.airland import read_airland, status_of, write_landings
from tmadesk.model.progress import Progress
from tmadesk.planning.landing.instance import Instance
from tmadesk.planning.landing.scheduler import Landings, schedule_landings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", type=Path, metavar="airlandN.txt")
    parser.add_argument("--runways", type=whole_number(1, 20), default=1, metavar="N", help="1 unless given")
    parser.add_argument("--time-limit", type=seconds, default=55.0, metavar="S", help="55 s unless given")
    parser.add_argument("--out", type=Path, metavar="result.json")


def run(args: argparse.Namespace) -> int:
    instance = read_airland(args.instance, args.runways)
    started = time.perf_counter()
    with progress_line() as listener:
        landings = schedule_landings(
            instance, args.time_limit, lambda found: listener(Progress(f"Best cost so far {found.score.cost:.2f}"))
        )
    solve_s = time.perf_counter() - started
    if args.out:
        write_landings(instance, landings, solve_s, args.out)
    if landings.score.left_out:
        cause = "no schedule exists" if status_of(landings) == "infeasible" else "no schedule was found in time"
        numbers = ", ".join(str(index + 1) for index in range(len(instance.movements)) if index not in landings.slots)
        raise NoSchedule(f"{args.instance}: {cause}. All fit but aircraft {numbers}.")
    print_lines(table([("Time", "Runway", "Aircraft", "Target", "Cost"), *_rows(instance, landings)]))
    bound = "" if landings.is_optimal else f", bound {landings.bound.cost:.2f}"
    print(f"\n{status_of(landings).capitalize()}: objective {landings.score.cost:.2f}{bound}, in {solve_s:.1f} s.")
    return 0


def _rows(instance: Instance, landings: Landings) -> Iterator[tuple[str, ...]]:
    for index, slot in sorted(landings.slots.items(), key=lambda item: item[1].time):
        movement = instance.movements[index]
        numbers = (round(slot.time, 6), slot.runway + 1, index + 1, movement.target)
        yield (*(f"{number:.12g}" for number in numbers), f"{abs(movement.cost(slot.time)):.2f}")
