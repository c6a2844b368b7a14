"""Fit the built-in noise estimate to the ANP database: python tools/fit_noise_estimate.py ANP_FOLDER

Prints the coefficients for tmadesk/analysis/noise/estimate.py, and each class's error on a type left out of the fit.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from tmadesk.analysis.noise.anp import ANP_ID
from tmadesk.analysis.noise.estimate import THRUST_SHARES, noise_class, terms
from tmadesk.analysis.noise.source import NPD_DISTANCES_FT
from tmadesk.files.anp import read_anp
from tmadesk.flight.fleet import Fleet
from tmadesk.model.units import FT


def samples(source, aircraft):
    """Rows of terms, and for each the SEL and LAmax of the ANP curves."""
    thrust_n = source.limited(np.array(THRUST_SHARES) * source.weight_per_engine_n)
    thrust_n, lg_distance = np.meshgrid(thrust_n, np.log10(np.array(NPD_DISTANCES_FT) * FT), indexing="ij")
    levels = [npd.level_db(thrust_n, lg_distance).ravel() for npd in (source.sel, source.lamax)]
    return terms(aircraft.mass_kg).reshape(thrust_n.size, -1), np.column_stack(levels)


def fit(types):
    return np.linalg.lstsq(*(np.vstack(part) for part in zip(*types, strict=True)))[0]


def main(folder):
    anp, by_class = read_anp(Path(folder)), defaultdict(list)
    for designator, anp_id in ANP_ID.items():
        aircraft = Fleet().aircraft(designator)
        by_class[noise_class(aircraft)].append(samples(anp.sources[anp_id], aircraft))
    for name, types in by_class.items():
        print(f'"{name}": {tuple(map(tuple, fit(types).T.round(2).tolist()))},')
    for name, types in by_class.items():
        errors = np.array([x @ fit(types[:i] + types[i + 1 :]) - y for i, (x, y) in enumerate(types)])
        rms, worst = np.sqrt((errors**2).mean(axis=(0, 1))), np.abs(errors.mean(axis=1)).max(axis=0)
        print(f"{name}, {len(types)} types, SEL and LAmax: RMS {rms.round(1)} dB, worst bias {worst.round(1)} dB")


if __name__ == "__main__":
    main(sys.argv[1])
