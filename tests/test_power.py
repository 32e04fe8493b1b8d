import numpy as np
import pytest
from mast_record import north_80m
from scipy import stats

from windnb import InputError, periods, power
from windnb.models import Model


def test_the_closed_forms():
    assert power.power_density([4, np.nan, 12], [1.2, 1.1, 1.0]) == pytest.approx((0.6 * 64 + 0.5 * 1728) / 2)
    assert power.root_mean_cube([0, 0, 0, 0, 0, 0, 0, 10]) == pytest.approx(5)
    assert power.energy_density(100) == 876
    rayleigh = Model("rayleigh", (7,))
    assert power.model_power_density(rayleigh) == pytest.approx(3 / np.pi * 1.225 * (7 * np.pi**0.5 / 2) ** 3)
    assert power.model_power_density(Model("gamma", (3, 2))) == pytest.approx(0.6125 * 2**3 * 3 * 4 * 5)


def test_juja_table_2():
    assert power.model_power_density(Model("weibull", (2.937, 2.811))) == pytest.approx(13.81, rel=0.01)


def test_gadanki_is_class_1_at_50_m():
    assert [power.power_class(watts, 50) for watts in (102, 136, 200, 201, 5000)] == [1, 1, 1, 2, 7]
    assert power.power_class(136, 10) == 2
    with pytest.raises(InputError, match="10 or 50"):
        power.power_class(136, 80)


def test_the_power_of_a_weibull_wind_is_weibull_as_at_makambako():
    shape, scale = power.power_distribution(Model("weibull", (4.512, 9.899)), 1.2, 10)
    watts = 0.5 * 1.2 * 10 * stats.weibull_min.ppf([0.1, 0.9], 4.512, scale=9.899) ** 3
    assert stats.weibull_min.cdf(watts, shape, scale=scale) == pytest.approx([0.1, 0.9])


def test_averaging_loses_power_on_the_mast():
    """pandas' unweighted hourly, daily and monthly means keep 98%, 81% and 56%."""
    assert power.averaging_loss(north_80m()[0]).tolist() == pytest.approx([1, 0.98, 0.81, 0.56], abs=0.012)


def test_monthly_power_errors_are_the_models_over_the_records(simulated_year):
    january = simulated_year["2001-01"]
    modelled = 3 / np.pi * 1.225 * (np.sqrt((january**2).mean()) * np.pi**0.5 / 2) ** 3
    error = periods.fits(simulated_year, "month", "rayleigh").loc["Jan", "power_error"]
    assert error == pytest.approx(modelled / (0.6125 * (january**3).mean()) - 1, abs=1e-6)
