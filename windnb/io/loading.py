"""From a source to a `Site`."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from windnb.errors import InputError
from windnb.resources import BUNDLED_SITES, DATA
from windnb.site import Channel, Exclusion, Settings, Site

_TO_SI = {"mph": (0.44704, 0.0), "°F": (5 / 9, -160 / 9), "hPa": (100.0, 0.0)}
_KINDS = {
    r"Spd.*Std": "speed_std", r"Spd.*Max": "gust", r"Dir.*Std": "direction_std", r"Dir|Wdir": "direction",
    r"Spd|WS|Wspd|.*speed": "speed", "Dry": "temperature", "RHum": "humidity", "Pressure": "pressure",
}  # fmt: skip


def load(source: Any, *, height: float | None = None, **options: Any) -> Site:
    """Read a bundled site, a site file or a plain CSV file."""
    from windnb.io.schema import SiteFile, parse_site_file

    path = DATA / f"{source}.yaml" if source in BUNDLED_SITES else Path(source)
    if not path.is_file():
        raise InputError(f"{path} does not exist. Check the path.")
    spec = parse_site_file(path.read_text(), path) if path.suffix == ".yaml" else SiteFile(data=[path.name])
    file = path.parent / spec.data[0]
    typical = str(pd.read_csv(file, nrows=0).columns[0]).isdigit()
    data, offset = pd.read_csv(file, skiprows=int(typical)), None
    if typical:
        offset = float(pd.read_csv(file, nrows=0).columns[3])
        data = data.iloc[:, 2:].set_axis(pd.date_range("2001", periods=len(data), freq="h"))
    else:
        index = pd.DatetimeIndex(pd.to_datetime(data.pop(data.columns[0])))
        if index.tz is not None and spec.time_zone:
            offset = pd.Timestamp("2013", tz=spec.time_zone).utcoffset().total_seconds() / 3600
        data.index = index.tz_localize(None) + pd.Timedelta(hours=offset or 0)
    data, channels = data.astype(float), []
    for name in data:
        kind = next((kind for pattern, kind in _KINDS.items() if re.match(pattern, name)), "other")
        found = re.search(r"(\d+)m", name)
        fields: dict[str, Any] = {"kind": kind, "height_m": float(found[1]) if found else None}
        fields["unit"] = "hPa" if kind == "pressure" else None
        fields["sensor"] = name[:-3] if name.endswith(("Std", "Max")) else None
        if name in spec.channels:
            fields |= spec.channels[name].model_dump(exclude_none=True)
        if fields["kind"] == "speed":
            fields["height_m"] = fields["height_m"] or height
        scale, shift = _TO_SI.get(fields["unit"], (1.0, 0.0))
        data[name] = data[name] * scale + shift
        channels.append(Channel(name, **fields))
    logs = [pd.read_csv(path.parent / str(log)) for log in spec.exclusions]
    return Site(
        spec.name or path.stem,
        data,
        tuple(channels),
        data.index.to_series().diff().median().total_seconds(),
        spec.description,
        spec.latitude,
        spec.longitude,
        spec.elevation_m,
        offset,
        typical,
        exclusions=tuple(
            Exclusion(a, pd.Timestamp(b), pd.Timestamp(c), d) for log in logs for a, b, c, d in log.to_numpy()
        ),
        settings=Settings(reference=spec.reference and str(path.parent / spec.reference)),
        sources=(path, file),
    )
