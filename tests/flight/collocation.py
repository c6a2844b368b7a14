"""An optimal descent by trapezoidal direct collocation, in still standard air.

It shares the forces and the atmosphere with the product, and nothing else. There are three phases of free length:
cruise, idle descent to FL100, and idle descent below it. Altitude and true airspeed are free at every node.
"""

import numpy as np
from scipy.optimize import minimize

from tmadesk.flight.atmosphere import G, cas_to_tas, isa_temperature_k, sound_mps, tas_to_cas
from tmadesk.model.units import FT, KT

FL100 = 10000 * FT
STEEPEST = np.tan(np.radians(7))
CRUISE_ACCELERATION = 0.015  # of g
KM, SPEED_UNIT, LENGTH_UNIT = 1000.0, 50.0, 50000.0


class Collocation:
    """`start` and `end` are (altitude, CAS). A descent that has begun has no cruise."""

    def __init__(self, aircraft, length_m, start, end, in_cruise, intervals=(10, 26, 10)):
        self.aircraft, self.length_m, self.start, self.end = aircraft, length_m, start, end
        self.counts = np.array([intervals[0] * in_cruise, *intervals[1:]])
        self.phase = np.repeat(np.arange(3), self.counts)
        self.nodes = len(self.phase) + 1
        # Nodes crowd at each phase's ends, where the speed changes.
        self.shares = np.concatenate([np.diff(-np.cos(np.linspace(0, np.pi, n + 1))) / 2 for n in self.counts])

    def solve(self, per_kg, per_s):
        """(seconds, kilograms) of the least cost."""
        weights = np.array([per_s, per_kg]) / 100

        def part(index):
            return {"fun": lambda x: self._at(x)[0][index], "jac": lambda x: self._at(x)[1][index]}

        self._last = None
        result = minimize(
            lambda x: weights @ self._at(x)[0][0],
            self._guess(),
            jac=lambda x: weights @ self._at(x)[1][0],
            method="SLSQP",
            bounds=self._bounds(),
            constraints=[{"type": "eq", **part(1)}, {"type": "ineq", **part(2)}],
            options={"maxiter": 100, "ftol": 1e-5},
        )
        totals, equal, positive = self._at(result.x)[0]
        assert np.abs(equal).max() < 1e-4 and positive.min() > -1e-4, result.message
        return tuple(totals)

    def _at(self, x):
        """Values and Jacobians of the totals, the equalities and the inequalities."""
        if self._last is None or not np.array_equal(x, self._last[0]):
            parts = self._model(x + 1e-7 * np.vstack([np.zeros(len(x)), np.eye(len(x))]))
            self._last = x.copy(), [p[0] for p in parts], [((p[1:] - p[0]) / 1e-7).T.copy() for p in parts]
        return self._last[1:]

    def _model(self, x):
        aircraft, cruise = self.aircraft, self.phase == 0
        h, v, lengths = x[:, : self.nodes] * KM, x[:, self.nodes : -3] * SPEED_UNIT, x[:, -3:] * LENGTH_UNIT
        ds = lengths[:, self.phase] * self.shares
        mach, cas = v / sound_mps(isa_temperature_k(h)), tas_to_cas(v, h)
        idle = aircraft.performance.idle_thrust_n(mach, h)
        loss = _mean((aircraft.performance.drag_n(mach, h) - idle) / aircraft.weight_n)
        added = np.diff(h + v * v / (2 * G)) + loss * ds  # energy height from thrust above idle
        thrust = _mean(idle) + aircraft.weight_n * cruise * added / np.maximum(ds, 1)
        seconds = ds * _mean(1 / v)
        flow = aircraft.performance.fuel_flow_kgps(thrust, _mean(mach), _mean(h))
        totals = np.column_stack([seconds.sum(axis=1), (flow * seconds).sum(axis=1)])
        equal = np.hstack([added[:, ~cruise] / 100, (lengths.sum(axis=1, keepdims=True) - self.length_m) / LENGTH_UNIT])
        limit = np.where(np.arange(self.nodes) >= self.counts[:2].sum(), 250 * KT, aircraft.max_cas_mps)
        positive = [
            added[:, cruise] / 100,
            (CRUISE_ACCELERATION * ds - np.diff(v * v) / (2 * G))[:, cruise] / 100,
            -np.diff(h)[:, ~cruise] / 100,
            (STEEPEST * ds + np.diff(h))[:, ~cruise] / 100,
            ((cas - aircraft.clean_cas_mps) / 10)[:, 1:-1],
            ((limit - cas) / 10)[:, 1:-1],
            (10 * (aircraft.max_mach - mach))[:, 1:-1],
        ]
        return totals, equal, np.hstack(positive)

    def _levels(self):
        ends = np.append(0, np.cumsum(self.counts))
        return np.interp(np.arange(self.nodes), ends, [self.start[0], self.start[0], FL100, self.end[0]])

    def _guess(self):
        aircraft, h = self.aircraft, self._levels()
        cas = np.where(h > FL100, aircraft.clean_cas_mps + 20 * KT, aircraft.clean_cas_mps + 10 * KT)
        cas[[0, -1]] = self.start[1], self.end[1]
        lengths = 18 * np.array([0, self.start[0] - FL100, FL100 - self.end[0]])
        lengths[0 if self.counts[0] else 1] += self.length_m - lengths.sum()
        return np.concatenate([h / KM, cas_to_tas(cas, h) / SPEED_UNIT, lengths.clip(min=100) / LENGTH_UNIT])

    def _bounds(self):
        h = self._levels() / KM
        fixed = {*range(self.counts[0] + 1), self.counts[:2].sum(), self.nodes - 1}
        altitudes = [(level, level) if node in fixed else (0, 15) for node, level in enumerate(h)]
        first, last = ((cas_to_tas(cas, altitude) / SPEED_UNIT,) * 2 for altitude, cas in (self.start, self.end))
        lengths = [(0.002, 20) if count else (0, 0) for count in self.counts]
        return [*altitudes, first, *[(1, 6)] * (self.nodes - 2), last, *lengths]


def _mean(values):
    return (values[:, 1:] + values[:, :-1]) / 2
