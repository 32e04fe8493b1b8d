"""Read a file of wind measurements into a `Site`."""

from windnb.io.loading import load

__all__ = ["load"]
