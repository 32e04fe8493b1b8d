from dataclasses import replace

import numpy as np
import pytest

from windnb import InputError, wasp, weibull

MINI = "Mini\n10 20 30\n2 {factor} {offset}\n 40 60\n2 100 50\n4 300 150\n6 350 300\n8 200 300\n10 50 200\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "wind.tab").write_text(text, encoding)
    return wasp.read_tab(tmp_path / "wind.tab")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_sector_fits_agree_with_windkit_2_2(tmp_path, encoding):
    climate = read(tmp_path, MINI.format(factor=1, offset=0), encoding)
    fits = [x for sector in (0, 1) for x in weibull.estimate(climate.table(sector), "wasp").params]
    assert fits == pytest.approx([2.60169685, 5.26666729, 3.25861929, 6.69125281])
    assert (climate.latitude, climate.longitude, climate.height_m) == (10, 20, 30)


def test_the_speed_factor_and_the_offset_are_honoured(tmp_path):
    climate = read(tmp_path, MINI.format(factor=0.5, offset=15))
    assert climate.table().mean == pytest.approx((0.4 * 4.6 + 0.6 * 5.9) / 2)
    assert climate.sectors_deg.tolist() == [15, 195]


def test_an_empty_sector_and_narrow_bins_make_a_valid_file(tmp_path):
    made = wasp.from_records([2.2, 10.2], [0, 90], 10, sectors=4, width=0.5)
    text = wasp.to_tab(replace(made, title="two\nlines"))
    assert text.splitlines()[2].split() == ["4", "1.00", "0.00"]
    climate = read(tmp_path, text)
    assert climate.table().mean == pytest.approx(6.25)
    assert climate.shares.sum(axis=0) == pytest.approx([0.5, 0.5, 0, 0])


def test_calms_and_missing_directions_stay_in_the_export(tmp_path, simulated_year):
    speed = simulated_year.round()
    direction = np.where((speed > 1) & (speed < 12), np.arange(len(speed)) % 360, np.nan)
    climate = read(tmp_path, wasp.to_tab(wasp.from_records(speed, direction, 10)))
    assert climate.table().mean == pytest.approx(simulated_year.mean(), abs=0.02)


@pytest.mark.parametrize("text", ["", "time,speed\n1,2\n", MINI.format(factor=1, offset=0) + "12 5\n"])
def test_other_files_are_refused(tmp_path, text):
    with pytest.raises(InputError, match="not a WAsP"):
        read(tmp_path, text)
