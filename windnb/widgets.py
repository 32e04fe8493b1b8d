"""Controls over a plain drawing function. Without a person at the keyboard they give one static figure."""

import os
from collections.abc import Callable
from html import escape
from typing import Any

from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes

from windnb import show
from windnb.errors import InputError

__all__ = ["choice", "explore", "is_live", "slider"]

Control = tuple[str, dict[str, Any]]


def slider(label: str, low: float, high: float, step: float, value: float) -> Control:
    """Describe a slider from `low` to `high` that starts at `value`. Whole numbers give whole numbers."""
    whole = all(isinstance(x, int) for x in (low, high, step, value))
    start = min(max(value, low), high)
    options = {"description": label, "min": low, "max": high, "step": step, "value": start}
    return "IntSlider" if whole else "FloatSlider", options | {"continuous_update": False}


def choice(label: str, options: dict[str, Any]) -> Control:
    """Describe a list to choose from: what the reader sees, and what the function gets. The first is chosen."""
    return "Dropdown", {
        "description": label,
        "options": list(options.items()),
        "value": next(iter(options.values())),
    }


def is_live() -> bool:
    """Return whether someone can work the controls. ``WINDNB_WIDGETS=0`` or ``1`` overrides the answer.

    JupyterLab lets a cell ask for input; papermill, nbconvert and nbval do not. Widget output hangs some of
    those, and vanishes from exported pages.
    """
    if setting := os.environ.get("WINDNB_WIDGETS"):
        return setting != "0"
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


def explore(draw: Callable[..., tuple[Axes, str]], **controls: Control) -> None:
    """Show a figure that is redrawn whenever a control moves.

    Parameters
    ----------
    draw
        Takes one argument for each control, and returns the axes and a sentence about them.
    **controls
        From `slider` and `choice`.
    """
    ax, sentence = draw(**{name: options["value"] for name, (_, options) in controls.items()})
    image, width = show.png(ax)
    if not is_live():
        show.publish_figure(image, width, sentence)
        return

    import ipywidgets

    look = {"style": {"description_width": "11em"}, "layout": {"width": "32em"}}
    inputs = {
        name: getattr(ipywidgets, kind)(**options, **look) for name, (kind, options) in controls.items()
    }
    picture = ipywidgets.Image(value=image, format="png", layout={"width": f"{width}px", "max_width": "100%"})
    readout = ipywidgets.HTML(show.paragraph(sentence))

    def redraw(_: object) -> None:
        try:
            ax, sentence = draw(**{name: control.value for name, control in inputs.items()})
        except InputError as error:
            readout.value = f"<p><strong>{escape(str(error))}</strong></p>"
        else:
            picture.value, readout.value = show.png(ax)[0], show.paragraph(sentence)

    for control in inputs.values():
        control.observe(redraw, "value")
    show.publish_live(ipywidgets.VBox([*inputs.values(), picture, readout]), image, width)
