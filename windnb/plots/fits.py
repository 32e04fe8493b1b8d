"""Figures of distributions against a record."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from windnb.frequency import FrequencyTable
from windnb.models import Model
from windnb.plots.style import BLACK, COLOURS, DASHES, GREY, PALE, SPEED, axes, legend, log_axis, plain

Models = Sequence[Model] | Mapping[str, Model]


def histogram(table: FrequencyTable, models: Models = (), ax: Axes | None = None) -> Axes:
    """Draw a frequency table as a density, under the curves of some models, which may be named."""
    ax = axes(SPEED, "Share of time (% per m/s)", ax)
    ax.stairs(100 * table.density, table.edges, fill=True, color=PALE, label="Record")
    speeds = np.linspace(0.02, _top(table), 300)
    peaks = [table.density.max()]
    for model, style in _styles(models):
        density = model.pdf(speeds)
        ax.plot(speeds, 100 * density, **style)
        peaks.append(density[10:].max())  # a curve may shoot up at zero
    ax.set(xlim=(0, _top(table)), ylim=(0, 110 * min(max(peaks), 4 * peaks[0])))
    return legend(ax)


def cumulative(table: FrequencyTable, models: Models = (), ax: Axes | None = None) -> Axes:
    """Draw the share of time below each speed, from a table and from some models."""
    ax = axes(SPEED, "Time below this speed (%)", ax)
    speeds = np.linspace(0, _top(table), 300)
    for model, style in _styles(models):
        ax.plot(speeds, 100 * model.cdf(speeds), **style)
    ax.plot(table.edges[1:], 100 * np.cumsum(table.shares), "o", color=BLACK, label="Record")
    ax.set(xlim=(0, _top(table)), ylim=(0, 103))
    return legend(ax)


def weibull_plot(table: FrequencyTable, models: Models = (), ax: Axes | None = None) -> Axes:
    """Draw ln(−ln(1 − F)) against the speed on a logarithmic axis, where a Weibull is a line of slope k."""
    ax = axes(SPEED, "ln(−ln(1 − F))", ax)
    speeds, below = _inner(table)
    for model, style in _styles(models):
        ax.plot(speeds, np.log(-np.log(np.clip(model.sf(speeds), 1e-300, 1 - 1e-15))), **style)
    ax.plot(speeds, np.log(-np.log1p(-below)), "o", color=BLACK, label="Record")
    log_axis(ax, [0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 30, 50])
    return legend(ax)


def probability_plot(table: FrequencyTable, model: Model, ax: Axes | None = None) -> Axes:
    """Draw the record's quantiles against a model's. A good model follows the diagonal."""
    ax = axes("Record (m/s)", "Model (m/s)", ax)
    speeds, below = _inner(table)
    top = 1.1 * speeds[-1]
    ax.plot([0, top], [0, top], color=GREY, linewidth=1)
    ax.plot(speeds, model.ppf(below), "o", color=COLOURS[model.family], markersize=3)
    ax.set(xlim=(0, top), ylim=(0, 1.3 * top), title=model.label)
    return ax


def _top(table: FrequencyTable) -> float:
    return 1.1 * float(table.edges[1 + np.searchsorted(np.cumsum(table.shares), 0.9995)])


def _inner(table: FrequencyTable) -> tuple[np.ndarray, np.ndarray]:
    below = np.cumsum(table.shares)
    inside = (table.counts > 0) & (below < 1 - 1e-12)
    return table.edges[1:][inside], below[inside]


def _styles(models: Models) -> list[tuple[Model, dict[str, Any]]]:
    """Give each family its colour, and each further model of a family other dashes."""
    named = models.items() if isinstance(models, Mapping) else [(model.label, model) for model in models]
    styled: list[tuple[Model, dict[str, Any]]] = []
    for name, model in named:
        earlier = sum(other.family == model.family for other, _ in styled)
        dashes = DASHES[(earlier + list(COLOURS).index(model.family)) % len(DASHES)]
        styled.append((model, {"label": plain(name), "color": COLOURS[model.family], "linestyle": dashes}))
    return styled
