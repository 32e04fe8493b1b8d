import numpy as np
import pytest

from windnb import InputError, density


def test_the_closed_forms_of_iec_61400_12_1():
    assert density.air_density(101_325, 15) == pytest.approx(1.225012, abs=1e-6)
    assert density.air_density(101_325, 15, 50) == pytest.approx(1.221231, abs=1e-6)
    assert density.air_density(99_500, 15) == pytest.approx(1.2029, abs=1e-4)


def test_air_thins_with_height_as_in_darlings_equation_4():
    ratio = density.air_density(101_325, 15, above_m=70) / density.air_density(101_325, 15)
    assert ratio == pytest.approx(np.exp(-9.81 * 70 / (287.05 * 288.15)), rel=1e-5)


def test_the_standard_atmosphere_at_sea_level_juja_and_naivasha():
    assert density.standard_atmosphere(np.array([0, 1416, 2086])) == pytest.approx(
        [1.225, 1.067, 0.998], abs=6e-4
    )


def test_undoing_the_reduction_gives_the_standard_atmospheres_89_875_pa_at_1000_m():
    assert density.station_pressure(101_325, 1000, 8.5) == pytest.approx(89_875, abs=2)


@pytest.mark.parametrize(
    ("pressure", "temperature", "remedy"), [(995, 15, "hPa by 100"), (99_500, 288, "in °C")]
)
def test_wrong_units_are_refused(pressure, temperature, remedy):
    with pytest.raises(InputError, match=remedy):
        density.air_density(pressure, temperature)
