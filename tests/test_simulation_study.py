"""The quick form of the simulation study. Its limits are the full study's, widened for having fewer runs."""

import pandas as pd
import pytest
from simulation_study import COVERED, PERSISTENCE, case


@pytest.fixture(scope="module")
def results():
    kinds = [(*persistence, rounded) for persistence in PERSISTENCE for rounded in (False, True)]
    return pd.DataFrame([case(*kind, runs=20, first_seed=100 * i) for i, kind in enumerate(kinds)])


@pytest.mark.parametrize("key", COVERED)
def test_ninety_per_cent_intervals_cover_the_truth(results, key):
    assert 0.81 <= results[key].mean() <= 0.97
    assert results[key].min() >= 0.65


def test_a_true_weibull_is_seldom_rejected(results):
    assert results["true_rejected"].mean() <= 0.10


def test_two_peaks_are_rejected(results):
    assert results["two_peaks_rejected"].mean() >= 0.9


def test_rounding_and_the_cut_off_leave_no_bias(results):
    assert results[["k_bias", "c_bias"]][1::2].mean().abs().max() < 0.02
