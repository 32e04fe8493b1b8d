"""What is to be done for a site, and how it ended. Needs no scientific library."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from windnb.errors import InputError
from windnb.resources import BUNDLED_SITES

ALL_STATIONS = "all"
_ASSESSMENT_OPTIONS = ("hub_height", "shear", "turbine")


@dataclass(frozen=True)
class Job:
    """A site with the options of `windnb.assess`. Paths are absolute, so that any process can follow them."""

    label: str
    source: str
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Call:
    """A function, named as ``module:name``, with arguments that JSON can carry."""

    function: str
    arguments: Mapping[str, Any]


@dataclass(frozen=True)
class Outcome:
    """What a call returned, or why it failed, and whether the input was to blame."""

    result: Any = None
    error: str | None = None
    bad_input: bool = False


def plan(sites: Sequence[str], options: Mapping[str, Any]) -> list[Job]:
    """Return a job for each site, or for each of its stations when the station is ``all``."""
    given = {name: value for name, value in options.items() if value not in (None, [])}
    if "turbine" in given:
        given["turbine"] = [_absolute(name) if os.path.isfile(name) else name for name in given["turbine"]]  # noqa: PTH113
    jobs = []
    for site in sites:
        source = site if site in BUNDLED_SITES else _absolute(site)
        if given.get("station") == ALL_STATIONS:
            jobs += _split(site, source, {name: value for name, value in given.items() if name != "station"})
        else:
            jobs.append(Job(site, source, given))
    return jobs


def summary_of(source: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Assess a site and return its summary: the task of ``windnb summary``."""
    import windnb

    return windnb.summarize(windnb.assess(source, **options))


def _split(site: str, source: str, options: dict[str, Any]) -> list[Job]:
    from windnb.io import stations

    try:
        names = stations(source, **{k: v for k, v in options.items() if k not in _ASSESSMENT_OPTIONS})
    except InputError:  # the job meets the same fault, and reports it with the rest of the batch
        names = []
    return [Job(f"{site} ({name})", source, options | {"station": name}) for name in names] or [
        Job(site, source, options)
    ]


def _absolute(path: str) -> str:
    return str(Path(os.path.abspath(Path(path).expanduser())))  # noqa: PTH100  (keeps a link's own name)
