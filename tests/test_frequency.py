import numpy as np
import pytest

from windnb import InputError, frequency

KNOT = 1852 / 3600
WIND = 6 * np.random.default_rng(1).weibull(2, 20_000)
KNOTS = np.where(WIND < 2.5 * KNOT, 0, np.round(WIND / KNOT))


def test_narrow_bins_keep_every_value():
    table = frequency.table([2.2, 10.2], 0.5)
    assert (table.mean, table.counts.sum()) == (6.25, 2)


def test_a_value_on_an_edge_belongs_above_it_despite_floating_point():
    table = frequency.table([0.3, 0.7], 0.1)
    assert table.edges[:-1][table.counts > 0] == pytest.approx([0.3, 0.7])


@pytest.mark.parametrize(
    ("logged", "step"),
    [
        (WIND, 0),
        (WIND.round(), 1),
        (WIND.round(1), 0.1),
        (WIND.round(2), 0.01),
        (np.round(WIND * 3.6) / 3.6, 1 / 3.6),
        (np.round(WIND / 0.44704) * 0.44704, 0.44704),
        (KNOTS * KNOT, KNOT),
        (np.round(KNOTS * KNOT, 1), KNOT),
        (np.round(KNOTS * 1.852) / 3.6, KNOT),
        (KNOTS * KNOT * 1.37, KNOT * 1.37),
        (0.35 + 0.765 * np.floor(WIND / 0.765), 0.765),
    ],
)
def test_the_step_is_found_after_conversion_and_a_second_rounding(logged, step):
    assert frequency.resolution(logged).step == pytest.approx(step, rel=0.005)


def test_the_cut_off_is_found_despite_strays_below_it():
    logged = np.append(KNOTS * KNOT, [0.5, 0.5, 1.0])
    assert frequency.resolution(logged).cutoff == pytest.approx(2.5 * KNOT)
    assert frequency.resolution(WIND).cutoff == 0


def test_bins_follow_the_rounding():
    table = frequency.as_recorded(KNOTS * KNOT)
    assert table.edges[:3] / KNOT == pytest.approx([0, 3.5, 4.5])
    assert table.counts[0] == (KNOTS <= 3).sum()
    assert table.counts.sum() == WIND.size


def test_steps_that_never_occur_make_no_empty_bins():
    table = frequency.as_recorded(np.round(KNOTS * KNOT / 0.44704) * 0.44704)
    assert table.counts[table.centres < 12].min() > 0


def test_unrounding_lets_fixed_bins_keep_the_mean():
    assert frequency.table(WIND.round()).mean == pytest.approx(WIND.mean() + 0.5, abs=0.02)
    assert frequency.table(frequency.unround(WIND.round())).mean == pytest.approx(WIND.mean(), abs=0.02)


@pytest.mark.parametrize("speeds", [[], [np.nan], [3, -999], [3, np.inf]])
def test_impossible_speeds_are_refused(speeds):
    with pytest.raises(InputError):
        frequency.table(speeds)


@pytest.mark.parametrize(("edges", "counts"), [([0, 1], [1, 2]), ([0, 2, 1], [1, 2]), ([0, 1, 2], [0, 0])])
def test_impossible_tables_are_refused(edges, counts):
    with pytest.raises(InputError):
        frequency.FrequencyTable(edges, counts)
