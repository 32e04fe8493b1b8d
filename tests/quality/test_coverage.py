import numpy as np
import pandas as pd
import pytest
from quality.made_up import bare, bundled, column_of

from windnb.quality import gaps, monthly_recovery, recovery


def stamped(index, step, **fields):
    return bare(np.ones(len(index)), index=index, step=step, **fields)


def test_absent_rows_and_blanks_are_both_missing():
    site = stamped(pd.date_range("2021-01-01", periods=10, freq="h").delete([5, 6, 7]), 3600)
    series = site.data["v"].mask(site.data.index.hour == 0)
    assert recovery(site, series) == recovery(site, series.dropna()) == 0.6
    table = gaps(site, series)
    assert table["records"].tolist() == [3, 1]
    assert (table["start"].dt.hour.tolist(), table["stop"].dt.hour.tolist()) == ([5, 0], [8, 1])


def test_special_reports_neither_exceed_one_nor_make_up_for_a_gap():
    routine = pd.date_range("2021-01-01 00:51", periods=48, freq="h")
    specials = pd.DatetimeIndex(["2021-01-01 00:25", "2021-01-01 03:05", "2021-01-01 03:17"])
    site = stamped(routine.union(specials), 3600)
    assert recovery(site, site.data["v"]) == 1
    site = stamped(routine.delete([20, 21]).union(specials), 3600)
    assert recovery(site, site.data["v"]) == 46 / 48
    assert gaps(site, site.data["v"])["start"].tolist() == [routine[20]]


def test_stamps_that_jitter_are_complete():
    jitter = pd.to_timedelta(np.random.default_rng(0).integers(-20, 20, 500), unit="s")
    site = stamped(pd.date_range("2021-01-01", periods=500, freq="10min") + jitter, 600)
    assert recovery(site, site.data["v"]) == 1


@pytest.mark.parametrize(
    ("freq", "step"), [("s", 1), ("D", 86400), ("MS", 31 * 86400), ("ME", 30 * 86400), ("YS", 365 * 86400)]
)
def test_one_missing_record_at_any_step(freq, step):
    site = stamped(pd.date_range("1901-01-01", periods=120, freq=freq).delete(13), step)
    assert recovery(site, site.data["v"]) == 119 / 120
    assert gaps(site, site.data["v"])["records"].tolist() == [1]


def test_a_typical_year_is_complete_without_its_leap_day():
    hours = pd.date_range("2000-01-01", "2000-12-31 23:00", freq="h")
    hours = hours[(hours.month != 2) | (hours.day != 29)]
    site = stamped(hours, 3600, typical_year=True)
    assert recovery(site, site.data["v"]) == 1
    assert monthly_recovery(site, site.data)["v"].tolist() == [1] * 12
    assert gaps(site, site.data["v"].drop(hours[5000]))["start"].tolist() == [hours[5000]]
    assert recovery(stamped(hours, 3600), site.data["v"]) == 365 / 366
    site = bundled("sand_point")
    assert recovery(site, site.data[column_of(site, "speed")]) == 1


def test_months_are_judged_on_their_part_of_the_record():
    days = pd.date_range("2021-01-22 12:00", "2021-04-10 12:00", freq="D")
    site = stamped(days[(days.month != 2) & (days != "2021-03-05 12:00")], 86400)
    table = monthly_recovery(site, site.data)
    assert table.index.equals(pd.period_range("2021-01", "2021-04", freq="M"))
    assert table["v"].tolist() == [1, 0, 30 / 31, 1]


def test_without_timestamps_every_row_is_expected():
    site = bare([4, np.nan, np.nan, 6], step=None)
    assert recovery(site, site.data["v"]) == 0.5
    assert gaps(site, site.data["v"]).to_numpy().tolist() == [[1, 3, 2]]
    assert monthly_recovery(site, site.data).empty
