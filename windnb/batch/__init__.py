"""Running one task for each of many sites, on this machine or a Dask cluster. Not public API."""
