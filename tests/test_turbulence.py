import numpy as np
import pytest
from mast_record import north_80m

from windnb import turbulence
from windnb.errors import InputError


def test_demo_mast_at_15_m_s_agrees_with_brightwind():
    # The figures of brightwind 2.7.0, with the exclusion log applied.
    row = turbulence.by_speed(*north_80m()).loc[15]
    assert row.tolist() == pytest.approx([0.1224, 0.1616, 1933], abs=5e-5)


def test_calms_gaps_and_stuck_sensors_have_no_intensity():
    ratio = turbulence.intensity([0, 2, 10, 10, 10], [0.1, 1, 1.5, 0, np.nan])
    np.testing.assert_array_equal(ratio, [np.nan, np.nan, 0.15, np.nan, np.nan])


def test_bins_include_their_lower_edge():
    assert turbulence.by_speed([14.5, 15.49, 15.5], [1, 1, 1])["records"].to_dict() == {15: 2, 16: 1}


def test_iec_curve():
    assert turbulence.iec_curve(15, "A") == pytest.approx(0.16 * (0.75 * 15 + 5.6) / 15)
    with pytest.raises(InputError, match="A\\+"):
        turbulence.iec_curve(15, "D")


@pytest.mark.parametrize(
    ("i_ref", "name"), [(0.11, "C"), (0.13, "B"), (0.15, "A"), (0.17, "A+"), (0.19, "S")]
)
def test_category_is_the_lightest_that_covers_the_site(i_ref, name):
    speed = np.repeat(np.arange(4.0, 20), 60)
    assert turbulence.category(turbulence.by_speed(speed, i_ref * (0.75 * speed + 5.6))) == name


@pytest.mark.parametrize("speed", [np.arange(4.0, 20), np.full(500, 5.0), np.zeros(3)])
def test_too_few_records_give_no_category(speed):
    assert turbulence.category(turbulence.by_speed(speed, 0.1 * speed)) is None
