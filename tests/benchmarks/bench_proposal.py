"""Each kind of proposed design, solved on each real recording."""

from typing import get_args

from tests.benchmarks.harness import SHARED, Row, timed
from tests.recorded_streams import REAL, real_traffic
from tmadesk.files.problem import load_problem
from tmadesk.model.project import Method
from tmadesk.planning.descent_faults import descent_faults
from tmadesk.planning.design_faults import design_faults
from tmadesk.planning.solve import solve
from tmadesk.traffic.proposal import propose

TIME_LIMIT_S = 30


def run():
    for icao in REAL if SHARED.is_dir() else ():
        airport, traffic = real_traffic(SHARED, icao)
        for method in get_args(Method):
            project = propose(airport, traffic, method).project
            problem = load_problem(project).with_settings(time_limit_s=TIME_LIMIT_S)
            schedule, seconds = timed(solve, problem)
            faults = len(design_faults(project) + descent_faults(problem))
            placed, recorded = len(schedule.sequence), len(traffic.flights)
            measured = f"{placed} of {recorded} flights, {faults} faults, {schedule.status} in {seconds:.1f} s"
            yield Row(f"Proposed: {project.name}", measured, "95 %, no fault", placed >= 0.95 * recorded and not faults)
