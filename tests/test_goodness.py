import numpy as np
import pytest
from scipy import stats

from windnb import distributions, frequency, goodness, simulate, uncertainty, weibull
from windnb.models import Model

TRUTH = Model("weibull", (2, 8))


def test_the_error_measures_on_a_case_worked_by_hand():
    """An exponential of mean 1/ln 2 gives the shares 1/2, 1/4 and 1/8."""
    found = goodness.errors(
        frequency.FrequencyTable([0, 1, 2, 3], [2, 1, 1]), Model("exponential", (1 / np.log(2),))
    )
    r = stats.pearsonr([0.5, 0.25, 0.25], [0.5, 0.25, 0.125]).statistic
    assert found == pytest.approx(
        {"rmse": 0.125 / 3**0.5, "chi_square": 0.125**2 / 2, "r": r, "r_squared": r**2}
    )


def test_scoring_against_a_normal_picks_the_wrong_model_as_at_darling():
    v = simulate.wind(Model("weibull", (1.7, 5.59)), 50_000)
    table = frequency.table(v)
    normal = frequency.FrequencyTable(table.edges, stats.norm.pdf(table.centres, v.mean(), v.std()))
    true, rayleigh = (distributions.fit(v, name) for name in ("weibull", "rayleigh"))
    assert goodness.errors(table, true)["rmse"] < goodness.errors(table, rayleigh)["rmse"] / 5
    assert goodness.errors(normal, true)["rmse"] > goodness.errors(normal, rayleigh)["rmse"]


def test_the_textbook_statistic_agrees_with_scipy():
    v = simulate.wind(TRUTH, 200)
    known = {"c": 2, "loc": 0, "scale": 8}
    expected = stats.goodness_of_fit(stats.weibull_min, v, known_params=known, n_mc_samples=1).statistic
    assert goodness.anderson_darling(v, TRUTH) == pytest.approx(expected)


def test_the_p_values_of_makambako():
    assert goodness.textbook_p_value(0.644, 36, "normal") == pytest.approx(0.086, abs=0.001)
    assert goodness.textbook_p_value(0.554, 36, "weibull") == pytest.approx(0.16, abs=0.005)
    assert goodness.textbook_p_value(1.15, 36, "lognormal") < 0.005
    assert goodness.textbook_p_value(9.043, 36, "exponential") < 0.003


@pytest.mark.parametrize("family", ["weibull", "normal", "exponential"])
def test_a_hopeless_fit_never_gets_a_better_p_value(family):
    p = [goodness.textbook_p_value(a, 100, family) for a in np.geomspace(0.1, 5000, 60)]
    assert np.all(np.diff(p) <= 0)
    assert p[-1] <= 0.01


def test_on_independent_wind_the_bootstrap_finds_the_tabulated_critical_values():
    """0.757 for a fitted Weibull's A², and SciPy's chi-square with 12 − 1 − 2 to 12 − 1 degrees of freedom."""
    v = simulate.wind(TRUTH, seed=4)
    fit = distributions.fit(v)
    found = goodness.tests(v, fit, uncertainty.blocks(v))
    assert found.loc["anderson_darling", "critical"] == pytest.approx(0.757, rel=0.15)
    assert (
        0.9 * stats.chi2.ppf(0.95, 9) < found.loc["chi_square", "critical"] < 1.1 * stats.chi2.ppf(0.95, 11)
    )
    assert found.loc["anderson_darling", "statistic"] == pytest.approx(
        goodness.anderson_darling(v, fit), rel=0.1
    )
    assert found.loc["kolmogorov_smirnov", "statistic"] == pytest.approx(
        stats.kstest(v, fit.cdf).statistic, abs=0.002
    )


@pytest.mark.parametrize("rounded", [False, True])
def test_all_three_tests_keep_their_level_where_the_textbook_one_fails(rounded):
    ours, textbook = [], []
    for seed in range(150):
        v = simulate.wind(TRUTH, correlation=0.95, seed=seed)
        v = simulate.rounded(v) if rounded else v
        ours.append(goodness.tests(v, distributions.fit(v), uncertainty.blocks(v))["p_value"] <= 0.05)
        a = goodness.anderson_darling(v[v > 0], weibull.maximum_likelihood(v))
        textbook.append(goodness.textbook_p_value(a, len(v), "weibull") <= 0.05)
    assert np.mean(ours, axis=0).max() <= 0.10
    assert np.mean(textbook) > 0.6


def test_all_three_tests_reject_two_peaks():
    v = simulate.wind(Model("weibull_mixture", (0.5, 2.5, 3.5, 4, 9)), correlation=0.95)
    assert goodness.tests(v, distributions.fit(v), uncertainty.blocks(v))["p_value"].max() < 0.01


def test_information_criteria_on_a_case_worked_by_hand():
    table, model = frequency.FrequencyTable([0, 1, 2], [6, 2]), Model("exponential", (1 / np.log(2),))
    log_likelihood = 6 * np.log(0.5) + 2 * np.log(0.25)
    expected = {
        "log_likelihood": log_likelihood,
        "aic": 2 - 2 * log_likelihood,
        "bic": np.log(8) - 2 * log_likelihood,
    }
    assert goodness.information_criteria(table, model) == pytest.approx(expected)
    assert goodness.information_criteria(table, model, 4)["log_likelihood"] == pytest.approx(
        log_likelihood / 2
    )
