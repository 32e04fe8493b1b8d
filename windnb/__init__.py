"""Wind resource statistics: from a file of measurements to a site assessment."""

__version__ = "0.1.0"
