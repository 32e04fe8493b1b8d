"""From executed notebooks to a folder of reports. Not public API: use ``windnb report``."""
