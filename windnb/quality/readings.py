"""A site's columns as arrays, with the flags raised so far and the relations between its sensors."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windnb.quality.arrays import Floats, Mask
from windnb.quality.flags import ALL_BITS, BITS, Flags
from windnb.site import Channel, Kind, Site

# The kind of sensor that each kind of statistic describes.
DESCRIBES: dict[Kind, Kind] = {
    "speed_std": "speed",
    "speed_min": "speed",
    "gust": "speed",
    "direction_std": "direction",
}


@dataclass(frozen=True, eq=False)
class Readings:
    """What the checks work on. `values` are views of the site's data and are never written to."""

    site: Site
    values: dict[str, Floats]
    bits: dict[str, NDArray[np.uint8]]

    @classmethod
    def of(cls, site: Site, flags: Flags | None = None) -> "Readings":
        """Return the readings of a site, with the given flags or with none."""
        values = {column: series.to_numpy(dtype=float) for column, series in site.data.items()}
        if flags is None:
            return cls(site, values, {column: np.zeros(len(site.data), np.uint8) for column in values})
        if not flags.bits.index.equals(site.data.index) or set(values) - set(flags.bits.columns):
            raise ValueError("These flags belong to another site. Make them with flag(site).")
        return cls(site, values, {column: flags.bits[column].to_numpy() for column in values})

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.site.data)

    @property
    def step(self) -> float | None:
        """The time step in s, or None if the order of the rows may not be that of time."""
        return self.site.step_seconds if self.site.timed else None

    def records(self, seconds: float, least: int = 1) -> int:
        """Return how many records it takes to fill a duration, and no fewer than `least`."""
        return max(least, math.ceil(seconds / self.step)) if self.step else least

    def mark(self, channel: Channel, reason: str, mask: Mask) -> None:
        """Flag the values of a channel that are present where the mask is True."""
        if mask.any():
            self.bits[channel.column][mask & ~np.isnan(self.values[channel.column])] |= BITS[reason]

    def good(self, channel: Channel, despite: str | None = None) -> Floats:
        """Return a channel with its flagged values as NaN, overlooking the reason `despite`."""
        hidden = self.bits[channel.column] & (ALL_BITS ^ (BITS[despite] if despite else 0))
        values = self.values[channel.column]
        return np.where(hidden != 0, np.nan, values) if hidden.any() else values

    def fastest(self, anemometers: list[Channel]) -> Floats:
        """Return the highest unflagged speed among some anemometers, record by record."""
        speed = np.full(self.size, np.nan)
        for anemometer in anemometers:
            np.fmax(speed, self.good(anemometer), out=speed)
        return speed

    def levels(self) -> dict[float, list[Channel]]:
        """Return the anemometers at each known height, lowest first."""
        levels: dict[float, list[Channel]] = {}
        for channel in self.site.of_kind("speed"):
            if channel.height_m is not None:
                levels.setdefault(float(channel.height_m), []).append(channel)
        return dict(sorted(levels.items()))

    def wind_at(self, height_m: float | None) -> Floats:
        """Return the speed at the level nearest to a height that has one; the top for an unknown height."""
        levels = self.levels()
        if not levels:
            return self.fastest(self.site.of_kind("speed"))
        target = max(levels) if height_m is None else height_m
        nearest, *others = sorted(levels, key=lambda level: abs(level - target))
        speed = self.fastest(levels[nearest])
        for level in others:
            if (missing := np.isnan(speed)).any():
                np.copyto(speed, self.fastest(levels[level]), where=missing)
        return speed

    def parent(self, channel: Channel) -> Channel | None:
        """Return the anemometer or vane that a deviation, minimum or gust channel describes.

        A channel that names no sensor belongs to the only one at its height, if there is just one.
        """
        if channel.kind not in DESCRIBES:
            return None
        sensors = self.site.of_kind(DESCRIBES[channel.kind])
        if channel.sensor is not None:
            sensors = [c for c in sensors if c.column == channel.sensor]
        elif channel.height_m is not None:
            sensors = [c for c in sensors if c.height_m == channel.height_m]
        return sensors[0] if len(sensors) == 1 else None

    def statistic(self, sensor: Channel, kind: Kind) -> Floats | None:
        """Return the unflagged deviation or gust that goes with a sensor, if it has one."""
        return next((self.good(c) for c in self.site.of_kind(kind) if self.parent(c) == sensor), None)
