"""How often the intervals of `windnb summary` hold the truth, and its test rejects, on simulated wind.

python tests/simulation_study.py [RUNS]
"""

import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

import windnb
from windnb import simulate, turbines
from windnb.models import Model

K, C = 1.8, 4.0
WEIBULL = Model("weibull", (K, C))
TWO_PEAKS = Model("weibull_mixture", (0.5, 2.5, 3.5, 4.0, 9.0))
TURBINE = "Enercon E-53/800"
PERSISTENCE = [(0.0, "1h"), (0.9, "1h"), (0.95, "1h"), (0.99, "10min")]
COVERED = ["mean_speed", "weibull_k", "weibull_c", "power_density", "annual_energy_mwh"]


@cache
def truth(rounded):
    """Return what an endless record would give, from a million of SciPy's quantiles.

    k and c are those of the wind. The means are those of the wind as logged, which is what the summary reports.
    """
    v = pd.Series(stats.weibull_min.ppf((np.arange(10**6) + 0.5) / 10**6, K, scale=C))
    v = simulate.rounded(v) if rounded else v
    energy = 8.76 * turbines.get(TURBINE).power(v * 5 ** (1 / 7)).mean()
    return dict(zip(COVERED, [v.mean(), K, C, 0.6125 * (v**3).mean(), energy], strict=True))


def summary(model, correlation, step, rounded, seed):
    records = pd.Timedelta(days=365) // pd.Timedelta(step)
    v = simulate.wind(model, records, correlation, step, seed)
    v = simulate.rounded(v) if rounded else v
    return windnb.summarize(windnb.assess(v.rename("speed"), height=10, unit="m/s", turbine=TURBINE))


def case(correlation, step, rounded, runs, first_seed=0):
    """Return coverage, rejection rates and bias for one kind of record. A fifth as many runs have two peaks."""
    seeds = range(first_seed, first_seed + runs)
    true = pd.DataFrame(summary(WEIBULL, correlation, step, rounded, seed) for seed in seeds)
    peaked = pd.DataFrame(summary(TWO_PEAKS, correlation, step, rounded, seed) for seed in seeds[::5])
    found = {
        key: ((true[f"{key}_low"] < x) & (x < true[f"{key}_high"])).mean()
        for key, x in truth(rounded).items()
    }
    return found | {
        "true_rejected": (true["weibull_p_value"] <= 0.05).mean(),
        "two_peaks_rejected": (peaked["weibull_p_value"] <= 0.05).mean(),
        "k_bias": true["weibull_k"].mean() / K - 1,
        "c_bias": true["weibull_c"].mean() / C - 1,
    }


def main(runs):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    cases = [(*persistence, rounded) for persistence in PERSISTENCE for rounded in (False, True)]
    print(f"{runs} simulated years a row\n")
    print("| Correlation | Step | Speeds | Mean | k | c | Power density | Energy ", end="")
    print("| True Weibull rejected | Two peaks rejected | Bias of k | Bias of c |\n" + "|---" * 12 + "|")
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        futures = [pool.submit(case, *kind, runs, i * runs) for i, kind in enumerate(cases)]
        for (correlation, step, rounded), future in zip(cases, futures, strict=True):
            cells = [
                f"{x:+z.1%}" if key.endswith("bias") else f"{x:.1%}" for key, x in future.result().items()
            ]
            print(
                f"| {correlation:g} | {step} | {'rounded' if rounded else 'exact'} | {' | '.join(cells)} |",
                flush=True,
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
