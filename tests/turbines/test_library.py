import json

import numpy as np
import pytest

from windnb.errors import InputError
from windnb.resources import DATA
from windnb.turbines import SIZE_CLASSES, catalogue, get, left_out, library

RAW = {
    key: json.loads((DATA / file).read_bytes())["turbines"]
    for key, file in {"file": "turbines_nrel.json", "turbine_type": "turbines_oedb.json"}.items()
}


@pytest.mark.parametrize("name", library())
def test_every_turbine_respects_its_rating_betz_and_the_ground(name):
    turbine = library()[name]
    speeds = np.arange(0.05, 60, 0.01)
    power = turbine.power(speeds)
    wind_kw = 0.5 * 1.225 * np.pi * turbine.rotor_m**2 / 4 * speeds**3 / 1000
    assert 0.2 < (power / wind_kw).max() <= 16 / 27
    assert power.min() == 0
    # Small turbines are rated at 11 m/s and go on rising.
    assert 0.97 <= turbine.peak_kw / turbine.rated_kw <= (1.7 if turbine.rated_kw <= 100 else 1.07)
    assert turbine.cut_in < turbine.rated_speed < turbine.cut_out
    assert turbine.cut_out >= 17
    assert turbine.lowest_hub_m >= turbine.rotor_m / 2 + 4
    assert turbine.source


def test_library_spans_every_size():
    table = catalogue()
    assert (table["origin"] != "parametric").sum() > 100
    assert table["rated_kw"].min() == 1
    assert table["rated_kw"].max() >= 15_000
    assert set(table["size_class"]) == set(SIZE_CLASSES)


def test_every_source_curve_is_in_the_library_or_has_a_reason():
    published = 6
    assert len(library()) + len(left_out()) == sum(map(len, RAW.values())) + published
    reasons = left_out()
    assert sum("normalised" in reason for reason in reasons.values()) == 7
    assert {name for name, reason in reasons.items() if "Betz" in reason} == {
        "Enercon E-101/3050",
        "Senvion S152/6330",
        "Vestas V164/8000",
        "Aeolos-V (parametric)",
    }


def test_every_name_finds_its_own_turbine():
    assert all(get(name) is turbine for name, turbine in library().items())
    for key, entries in RAW.items():
        for raw in entries:
            try:
                assert get(raw[key]).peak_kw * (1 if key == "file" else 1000) == pytest.approx(
                    max(raw["power"])
                )
            except InputError as error:
                assert "left out" in str(error)


@pytest.mark.parametrize("name", ["E-82/2300", "Enercon E-82/2300", "enercon e82 2300", "E-82/2300 E2"])
def test_names_are_forgiving(name):
    assert get(name).name == "Enercon E-82/2300"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Enercon E-82/2301", "Nearest names: .*Enercon E-82/2300"),
        ("V90", "Vestas V90/3000"),
        ("NREL Reference", "Nearest names"),
        ("NPS100C-28", "several"),
        ("V164/8000", "Betz"),
        ("", "no turbine"),
        ("absent.csv", "Cannot open"),
    ],
)
def test_unusable_names_say_what_to_do(name, message):
    with pytest.raises(InputError, match=message):
        get(name)


def test_index_column_is_not_taken_for_speed():
    turbine = get("2023NREL_Bespoke_6MW_170")
    assert (turbine.cut_out, turbine.power(20)) == (25, 6000)


def test_measured_curves_that_end_early_are_held_to_cut_out():
    assert get("Vestas V47").power(24) == pytest.approx(662.42)
    assert get("V90/2000").power(24) == pytest.approx(2006.5)


@pytest.mark.parametrize(
    ("name", "towers"),
    [
        ("ENO114/3500", (92, 127.5, 142)),
        ("GE100/2500", (75, 85)),
        ("Bergey Excel 10", (18, 30, 49)),
        ("Kestrel e400nb", ()),
        ("V117/3600", ()),
    ],
)
def test_hub_heights_in_every_notation(name, towers):
    assert get(name).hub_heights_m == towers


@pytest.mark.parametrize(
    ("name", "wind_class"),
    [("E-70/2300", "I"), ("N117/2400", "III"), ("SD6", "II"), ("E-53/800", "S"), ("V80/2000", None)],
)
def test_wind_classes_in_every_notation(name, wind_class):
    assert get(name).iec_class == wind_class


def test_published_turbines_are_labelled_parametric():
    darling = get("Darling")  # Ayodele et al. (2012), table 6
    assert (darling.rated_kw, darling.cut_in, darling.rated_speed, darling.cut_out) == (1300, 2.22, 15, 26.94)
    assert darling.origin == "parametric"
    assert "exponent 3" in get("CF100").notes[0]  # exponent 2 would pass the Betz limit
