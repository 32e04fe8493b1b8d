"""Turbines: the power curve, the bundled library and the user's curve files."""

from windnb.turbines._curve import BETZ, SIZE_CLASSES, Turbine, from_points, parametric
from windnb.turbines._files import read_curve
from windnb.turbines._library import catalogue, get, left_out, library

__all__ = [
    "BETZ",
    "SIZE_CLASSES",
    "Turbine",
    "catalogue",
    "from_points",
    "get",
    "left_out",
    "library",
    "parametric",
    "read_curve",
]
