"""Named formats, for what cannot be inferred: codes, column positions and packed fields."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from windnb.io.cells import NUMBER, as_text, sample, to_numbers
from windnb.io.metadata import interpret_columns, read_facts
from windnb.io.model import Column, Floats, Meaning, Notes, Table
from windnb.io.names import interpret
from windnb.io.rows import split
from windnb.io.services import SERVICES, Service

_EPW = {
    0: ("Year", ""), 1: ("Month", ""), 2: ("Day", ""), 3: ("Hour", ""), 4: ("Minute", ""),
    6: ("Dry bulb temperature", "temperature, °C"), 8: ("Relative humidity", "humidity, %"),
    9: ("Station pressure", "pressure, Pa"), 20: ("Wind direction", "direction, deg"),
    21: ("Wind speed", "speed, m/s"),
}  # fmt: skip
_ISD_LITE = {
    0: ("Year", ""), 1: ("Month", ""), 2: ("Day", ""), 3: ("Hour", ""),
    4: ("Air temperature", "temperature, 0.1 °C"), 6: ("Sea-level pressure", "sea_level_pressure, 0.1 hPa"),
    7: ("Wind direction", "direction, deg"), 8: ("Wind speed", "speed, 0.1 m/s"),
}  # fmt: skip
_METEOSTAT_HOURLY = "date hour temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco"
_METEOSTAT_DAILY = "date tavg tmin tmax prcp snow wdir wspd wpgt pres tsun"
# Field, place within it, name, meaning, and the code for a missing value.
_ISD_PARTS = (
    ("WND", 3, "WND speed", "speed, 0.1 m/s", 9999),
    ("WND", 0, "WND direction", "direction, deg", 999),
    ("OC1", 0, "OC1 gust", "gust, 0.1 m/s", 9999),
    ("TMP", 0, "TMP", "temperature, 0.1 °C", 9999),
    ("MA1", 2, "MA1 station pressure", "pressure, 0.1 hPa", 99999),
    ("SLP", 0, "SLP", "sea_level_pressure, 0.1 hPa", 99999),
)
# A telling column, its range in the customary edition, and the metric edition's unit of speed.
_CUSTOMARY_SIGNS = {
    "NOAA LCD": (r"hourly(stationpressure|sealevelpressure|altimetersetting)", (15, 40), "m/s"),
    "Visual Crossing": (r"temp", (42, 130), "km/h"),
}
_ISD_BAD = (2, 3, 6, 7)  # suspect or erroneous


def recognise(table: Table, notes: Notes) -> None:
    """Fill in the table's facts and the meaning of each column."""
    table.facts = replace(read_facts(table.prose), zone=table.facts.zone)
    first_line = split(table.prose.partition("\n")[0][:1000], ",")
    unnamed = all(re.fullmatch(r"column \d+", name) for name in table.names)
    if first_line[0].upper() == "LOCATION" and unnamed and len(table.columns) > 21:
        _energy_plus(table, first_line)
    elif unnamed:
        _headerless(table, notes)
    elif {"WND", "DATE"} <= set(table.names) and "," in "".join(sample(_column(table, "WND").cells, 3)):
        _unpack_isd(table)
    elif len(first_line) >= 7 and first_line[0].isdigit() and table.names[0].lower().startswith("date"):
        _set_place(table, first_line[4:7], first_line[3])  # the station line of a TMY3 file
    elif _is_srw(table):
        _sam_wind(table, first_line)
    elif first_line[0] == "TOA5":
        notes.assumptions.append(
            "Timestamps are taken as the start of each interval. Campbell loggers usually stamp the end: "
            "if this one does, put `stamps: end` in a site file."
        )
    lowered = [name.lower() for name in table.names]
    for title, service in SERVICES.items():
        if all(any(re.fullmatch(part, name) for name in lowered) for part in service.signature.split()):
            _apply_service(table, title, service, notes)
            break
    interpret_columns(table)


def _column(table: Table, name: str) -> Column:
    return table.columns[table.names.index(name)]


def _meaning(entry: str) -> Meaning:
    kind, unit, height = [*entry.split(", "), "", ""][:3]
    return Meaning(kind or "other", unit or None, float(height) if height else None)


def _numeric(values: Floats) -> pa.ChunkedArray:
    return pa.chunked_array([pa.array(values, from_pandas=True)])


def _apply_service(table: Table, title: str, service: Service, notes: Notes) -> None:
    lowered = [name.lower() for name in table.names]
    for column, name in zip(table.columns, lowered, strict=True):
        entry = next(
            (entry for pattern, entry in service.columns.items() if re.fullmatch(pattern, name)), None
        )
        if entry is None or (title, name, "fh" in lowered) == ("KNMI", "ff", True):
            column.meaning = column.meaning or (Meaning() if service.closed else None)
            continue
        known, written = _meaning(entry), interpret(column.name, column.hint)
        if title in _CUSTOMARY_SIGNS and known.unit is None:
            known = replace(known, unit=_unit_of_edition(table, title, known.kind))
            if title == "Visual Crossing" and known.kind == "speed" and known.unit:
                notes.warnings.append(
                    f"Visual Crossing files state no units. The temperatures suggest {known.unit} for "
                    f"'{column.name}'; if you ordered another unit, give --unit."
                )
        stated = written.unit if written.kind == known.kind else None
        height = written.height if not service.closed else None
        column.meaning = replace(known, unit=stated or known.unit, height=known.height or height)
        if known.kind == "speed" and not stated and known.unit not in (None, "m/s"):
            notes.assumptions.append(
                f"The columns are those of {title}, so '{column.name}' is in {known.unit}."
            )
    if table.facts.utc_offset is None:
        table.facts.utc_offset = service.utc_offset

    table.facts.repeats_expected = title == "NOAA LCD"
    if title == "Météo-France" and "qff" in lowered and "ff" in lowered:
        codes = to_numbers(table.columns[lowered.index("qff")].cells).values
        speed = table.names[lowered.index("ff")]
        table.columns[lowered.index("qff")] = Column(
            "QFF", _numeric((codes == 2).astype(float)), meaning=Meaning("quality", sensor=speed)
        )


def _unit_of_edition(table: Table, title: str, kind: str) -> str | None:
    """Tell a service's US customary edition from its metric one by the size of a telling column."""
    pattern, (low, high), metric_speed = _CUSTOMARY_SIGNS[title]
    for column in table.columns:
        if re.fullmatch(pattern, column.name.lower()):
            values = to_numbers(column.cells).values
            if not np.isnan(values).all():
                customary = low < np.nanpercentile(values, 90) < high
                speed, temperature = ("mph", "°F") if customary else (metric_speed, "°C")
                return {"speed": speed, "gust": speed, "temperature": temperature}.get(kind)
    return None


def _by_position(table: Table, layout: dict[int, tuple[str, str]]) -> None:
    table.columns = [
        Column(name, table.columns[place].cells, meaning=_meaning(entry))
        for place, (name, entry) in layout.items()
    ]


def _set_place(table: Table, place: list[str], offset: str) -> None:
    numbers = [float(text) if re.fullmatch(r"-?\d+(\.\d*)?", text) else None for text in [*place, offset]]
    facts = table.facts
    if len(numbers) == 4 and abs(numbers[0] or 0) <= 90 and abs(numbers[3] or 0) <= 14:
        facts.latitude, facts.longitude, facts.elevation, facts.utc_offset = numbers


def _energy_plus(table: Table, location: list[str]) -> None:
    _by_position(table, _EPW)
    table.prose = ""
    table.facts = replace(read_facts(""), stamps="end")
    if len(location) >= 10:
        _set_place(table, [*location[6:8], location[9]], location[8])
    minutes = to_numbers(_column(table, "Minute").cells).values
    if len(np.unique(minutes)) == 1:
        del table.columns[4]
    else:  # hour 1 with minute 15 ends at 00:15
        _column(table, "Hour").cells = _numeric(to_numbers(_column(table, "Hour").cells).values - 1)


def _headerless(table: Table, notes: Notes) -> None:
    cells = [sample(column.cells) for column in table.columns]
    whole = [all(re.fullmatch(r"-?\d+", text) for text in texts) for texts in cells]
    dated = bool(cells[0]) and all(re.fullmatch(r"\d{4}-\d\d-\d\d", text) for text in cells[0])
    if len(cells) == 12 and all(whole) and all(len(text) == 4 for text in cells[0]):
        pressures = [int(text) for text in cells[6]]
        if all(value == -9999 or 8500 < value < 11000 for value in pressures):
            _by_position(table, _ISD_LITE)
            table.facts.utc_offset = 0
            notes.assumptions.append(
                "The file has the twelve columns of NOAA ISD-Lite: speeds are in 0.1 m/s."
            )
    elif dated and re.fullmatch(r"[0-9A-Z]{5}\.csv(\.gz)?", table.label):
        for names in (_METEOSTAT_HOURLY.split(), _METEOSTAT_DAILY.split()):
            if len(names) == len(cells):
                table.columns = [Column(name, c.cells) for name, c in zip(names, table.columns, strict=True)]
                table.facts.utc_offset = 0


def _unpack_isd(table: Table) -> None:
    def part(field: str, place: int) -> Floats:
        pattern = "^" + "[^,]*," * place + "(?P<part>[^,]*)"
        found = pc.struct_field(pc.extract_regex(as_text(_column(table, field).cells), pattern), "part")
        return to_numbers(found).values

    kept = ("STATION", "DATE", "LATITUDE", "LONGITUDE", "ELEVATION")
    columns = [replace(column, meaning=Meaning()) for column in table.columns if column.name in kept]
    for field, place, name, entry, code in _ISD_PARTS:
        if field in table.names:
            values = part(field, place)
            columns.append(
                Column(name, _numeric(np.where(values == code, np.nan, values)), meaning=_meaning(entry))
            )
    for place, sensor in ((4, "WND speed"), (1, "WND direction")):
        bad = np.isin(part("WND", place), _ISD_BAD).astype(float)
        columns.append(Column(f"{sensor} quality", _numeric(bad), meaning=Meaning("quality", sensor=sensor)))
    table.columns = columns
    table.facts.utc_offset, table.facts.repeats_expected = 0, True


def _is_srw(table: Table) -> bool:
    """Whether the columns are those of a SAM wind resource file, whose first row of numbers is heights."""
    kinds = {name.split()[0].lower() for name in table.names}
    named = "speed" in kinds and kinds <= {"temperature", "pressure", "speed", "direction"}
    if not named or not all(column.hint for column in table.columns):
        return False
    tops = [str(column.cells[0].as_py()).strip() for column in table.columns]
    return table.label.lower().endswith(".srw") or (len(tops) > 2 and len(set(tops)) <= len(tops) // 3)


def _sam_wind(table: Table, site_line: list[str]) -> None:
    columns = []
    for column in table.columns:
        kind, height = column.name.split()[0], float(to_numbers(column.cells[:1]).values[0])
        columns.append(Column(f"{kind} {height:g} m", column.cells[1:], column.hint))
    rows = len(columns[0].cells)
    if rows and rows % 8760 == 0:
        times = pd.date_range("2001-01-01", periods=rows, freq=pd.Timedelta(hours=8760) / rows)
        parts = {"Month": times.month, "Day": times.day, "Hour": times.hour, "Minute": times.minute}
        columns += [Column(name, _numeric(values.to_numpy(dtype=float))) for name, values in parts.items()]
    table.columns = columns
    _set_place(table, site_line[5:8], "")


def place_from_columns(table: Table) -> None:
    """Take the position from columns that repeat it on every row."""
    names = {
        "latitude": (r"lat(itude?)?( \(.*\))?", 90),
        "longitude": (r"lon(g|gitude?)?( \(.*\))?", 360),
        "elevation": (r"(elevation|altitude?)( \(m\))?|alti", 9000),
    }
    for column in table.columns:
        for fact, (pattern, limit) in names.items():
            if getattr(table.facts, fact) is None and re.fullmatch(pattern, column.name.lower()):
                texts = set(sample(column.cells))
                if len(texts) == 1 and NUMBER.fullmatch(text := texts.pop()):
                    value = float(to_numbers(pa.chunked_array([[text]])).values[0])
                    if abs(value) <= limit and (fact != "elevation" or table.facts.latitude is not None):
                        setattr(table.facts, fact, value)
