"""The demo mast's north anemometer at 80 m, cleaned by its exclusion log alone, and its reference."""

from functools import cache

import pandas as pd

from windnb.resources import DATA


@cache
def north_80m():
    columns = ["Timestamp", "Spd80mN", "Spd80mNStd"]
    data = pd.read_csv(DATA / "demo_mast.csv.gz", usecols=columns, index_col=0, parse_dates=True)
    for row in pd.read_csv(DATA / "demo_mast_exclusions.csv").itertuples():
        if row.Sensor in ("All", "Spd"):
            data.loc[(data.index >= row.Start) & (data.index < row.Stop)] = float("nan")
    return data["Spd80mN"], data["Spd80mNStd"]


@cache
def merra2():
    return pd.read_csv(DATA / "demo_mast_merra2.csv.gz", index_col=0, parse_dates=True).iloc[:, 0]
