"""A station, the atlas and the import: python benchmarks/small.py (the parametric fit needs CRU's grids)"""

import statistics
import subprocess
import sys

import numpy as np
import pandas as pd
from _measure import seconds

import etexplore as ex
from etexplore.geo.towns import search

IMPORT = (
    "import time, xarray; start = time.perf_counter(); import etexplore; print(time.perf_counter() - start)"
)

if __name__ == "__main__":
    year = ex.datasets.stations().sel(station="Tucson, US").to_pandas()[["tmax", "tmin", "rs", "ea", "wind"]]
    days = pd.date_range("1991", "2020-12-31")
    station = year.iloc[np.minimum(days.day_of_year, 365) - 1].set_axis(days)
    taken = seconds(lambda: ex.estimate(ex.as_climate(station, lat=32.17, elevation=809)), 21)
    print(f"30 years of daily ASCE from a DataFrame: {1000 * taken:.0f} ms")

    atlas = ex.datasets.atlas()
    print(f"the average over the whole atlas: {1000 * seconds(lambda: ex.calibrate(atlas), 21):.0f} ms")

    typed = "San Fransisco, California"
    taken = seconds(lambda: [search(typed[: end + 1]) for end in range(len(typed))], 5)
    print(f"a key press in the search for a town: {1000 * taken / len(typed):.0f} ms")

    added = statistics.median(
        float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(7)
    )
    print(f"import etexplore, after xarray: {added:.2f} s")

    cru = ex.datasets.cru()
    for parameters in (2, 3):
        taken = seconds(lambda parameters=parameters: ex.studies.fit_parametric(cru, parameters), 3)
        print(f"the parametric fit with {parameters} parameters, all land: {taken:.1f} s")
