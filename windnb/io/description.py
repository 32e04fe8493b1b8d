"""What was recognised in a site, as plain values."""

import math
from typing import Any

from windnb.site import Site


def describe(site: Site) -> dict[str, Any]:
    """Summarise a site as read, before any quality check.

    Parameters
    ----------
    site
        As returned by `load`.

    Returns
    -------
    dict
        Ready for JSON: ``rows``, ``start``, ``end``, ``step_seconds``, ``channels``, ``assumptions`` and
        ``warnings``. A channel's ``unit`` is the file's, its ``mean`` is the plain mean in SI units, and its
        ``count`` leaves out blanks and codes for missing values. An unknown value is None.
    """
    counts, means = site.data.count(), site.data.mean()
    return {
        "rows": len(site.data),
        "start": site.data.index[0].isoformat() if site.timed else None,
        "end": site.data.index[-1].isoformat() if site.timed else None,
        "step_seconds": _plain(site.step_seconds),
        "channels": [
            {
                "column": channel.column,
                "kind": channel.kind,
                "height_m": _plain(channel.height_m),
                "unit": channel.unit,
                "count": int(counts[channel.column]),
                "mean": _plain(round(means[channel.column], 4)),
            }
            for channel in site.channels
        ],
        "assumptions": list(site.assumptions),
        "warnings": list(site.warnings),
    }


def _plain(number: float | None) -> float | None:
    if number is None or not math.isfinite(number):
        return None
    return int(number) if float(number).is_integer() else float(number)
