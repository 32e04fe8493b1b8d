"""Timings, each against a yardstick that is measured in the same run. Start them with `make bench`."""
