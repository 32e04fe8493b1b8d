"""An analyst's usual steps in brightwind and SciPy. Runs in the peers' environment, and prints seconds as JSON."""

import json
import sys
import time
import warnings

import brightwind as bw
import matplotlib
from scipy import stats

matplotlib.use("agg")
warnings.simplefilter("ignore")
times = {}


def timed(name, function):
    start = time.perf_counter()
    result = function()
    times[name] = time.perf_counter() - start
    return result


raw = timed("Load", lambda: bw.load_csv(sys.argv[1]))
data = timed("Clean", lambda: bw.apply_cleaning(raw, sys.argv[2]))
speeds, heights = data[["Spd80mN", "Spd60mN", "Spd40mN"]], [80, 60, 40]
top, vane = data["Spd80mN"], data["Dir38mS"]
timed("Coverage", lambda: bw.coverage(data))
timed("Shear, average", lambda: bw.Shear.Average(speeds, heights))
timed("Shear by sector", lambda: bw.Shear.BySector(speeds, heights, vane))
timed("Shear by month and hour", lambda: bw.Shear.TimeOfDay(speeds, heights))
timed("Shear per record", lambda: bw.Shear.TimeSeries(speeds, heights))
timed("Frequency table", lambda: bw.freq_table(top, vane, return_data=True))
timed("Turbulence", lambda: bw.TI.by_speed(top, data["Spd80mNStd"], return_data=True))
top = top.dropna()
timed("Weibull", lambda: stats.weibull_min.fit(top, floc=0))
timed("Weibull by month", lambda: [stats.weibull_min.fit(v, floc=0) for _, v in top.groupby(top.index.month)])
print(json.dumps(times))
