import numpy as np
import pandas as pd
import pytest

from windnb import InputError, quality, shear


def two_heights(exponent, index=None):
    low = np.linspace(4, 12, len(exponent))
    return pd.DataFrame({10.0: low, 40.0: low * 4 ** np.asarray(exponent)}, index=index)


def test_the_papers_values():
    assert shear.power_law(4.646, 2, 10, 0.47) == pytest.approx(9.899, abs=1e-3)  # Makambako
    assert shear.justus_mikhail(2.9, 4.5) == pytest.approx(0.258, abs=5e-4)  # Gadanki, table 2
    juja = shear.profile_of_means([10, 30], [2.54, 3.04])
    assert (juja.exponent, juja.roughness_m) == pytest.approx((0.1652, 0.0374), rel=0.012)
    assert shear.log_law(2.54, 10, 30, juja.roughness_m) == pytest.approx(3.04)


def test_the_masts_north_booms_agree_with_brightwind_2_7(mast):
    log_only = mast.flags.without(*(set(quality.REASONS) - {"excluded"}))
    north = (
        quality.clean(mast.site, log_only)
        .data[["Spd40mN", "Spd60mN", "Spd80mN"]]
        .set_axis([40, 60, 80], axis=1)
    )
    profile = shear.profile(north)
    assert (profile.exponent, profile.roughness_m) == pytest.approx((0.1434, 0.0549), abs=5e-5)


def test_months_are_named_by_the_calendar_in_a_record_that_starts_in_may():
    index = pd.date_range("2020-05-01", "2021-04-30 23:00", freq="h")
    table = shear.by_month_and_hour(two_heights(np.where(index.month == 1, 0.3, 0.1), index))
    assert table.loc[1].tolist() == pytest.approx([0.3] * 24)
    assert table.loc[5].tolist() == pytest.approx([0.1] * 24)


def test_march_alone_leaves_eleven_empty_months():
    index = pd.date_range("2021-03-01", periods=744, freq="h")
    table = shear.by_month_and_hour(two_heights([0.2] * 744, index))
    assert table.shape == (12, 24)
    assert table.dropna(how="all").index.tolist() == [3]


def test_each_method_gives_each_record_its_exponent_or_the_average():
    alpha = np.tile([0.1, 0.3], 50)
    speeds, direction = two_heights(alpha), np.tile([90.0, 270.0], 50)
    direction[0], speeds.iloc[1] = np.nan, [1.0, 3.0]
    average = shear.profile(speeds).exponent
    assert shear.exponents(speeds, "sector", direction) == pytest.approx([average, *alpha[1:]])
    assert shear.exponents(speeds, "record") == pytest.approx([0.1, average, *alpha[2:]])


def test_the_blind_check_does_not_see_the_top():
    speeds = two_heights([0.25] * 100)
    speeds[80.0] = 1.1 * speeds[40.0] * 2**0.25
    errors = shear.blind_check(speeds)["mean_error"]
    assert errors["One exponent"] == pytest.approx(1 / 1.1 - 1)
    assert errors["Assumed 1/7"] == pytest.approx(2 ** (1 / 7 - 0.25) / 1.1 - 1)


def test_what_cannot_be_measured_is_refused():
    with pytest.raises(InputError, match="two or more heights"):
        shear.profile(pd.DataFrame({10.0: [5.0, 6.0]}))
    with pytest.raises(InputError, match="needs a wind direction"):
        shear.exponents(two_heights([0.1] * 9), "sector")
    with pytest.raises(InputError, match="above the roughness"):
        shear.log_law(5, 10, 0.5, 1.0)
