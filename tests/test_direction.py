import numpy as np
import pytest

from windnb import direction, simulate
from windnb.models import Model


def test_north_has_two_names():
    assert direction.sector_table([5, 5, 5], [0, 360, 180])["records"][[0, 180]].tolist() == [2, 1]


def test_the_first_sector_lies_across_north():
    assert direction.sector_of([350, 10, 20, 345, 15, np.nan]).tolist() == [0, 0, 1, 0, 1, -1]


def test_a_calm_logged_as_north_has_no_direction():
    shares = direction.sector_table([0, 5, 5], [0, 360, 180])["share"]
    assert (shares[0], shares[180], 1 - shares.sum()) == pytest.approx((1 / 3, 1 / 3, 1 / 3))


def test_a_record_without_direction_is_in_no_sector():
    assert direction.sector_table([4, 6, 20], [90, 270, np.nan])["records"].sum() == 2


def test_directions_are_averaged_as_arrows():
    assert direction.mean_direction([350, 10]) == 0
    assert np.isnan(direction.mean_direction([90, 270]))
    assert direction.compass_point(205) == "SSW"


def test_each_sector_gets_its_own_weibull_back_with_its_calms():
    east, west = (
        simulate.wind(Model("weibull", p), 30_000, seed=s) for s, p in enumerate([(2, 6), (2.2, 7)])
    )
    speed = np.append(simulate.rounded(east), simulate.rounded(west))
    table = direction.sector_table(speed, np.where(speed > 0, np.repeat([90, 270], 30_000), np.nan))
    assert table.loc[[90, 270], ["k", "c"]].to_numpy().ravel() == pytest.approx([2, 6, 2.2, 7], rel=0.025)
    assert table["k"].count() == 2
