"""Our figures beside those of Haslinger and Bartsch (2016)."""

from pathlib import Path

import pandas as pd
import xarray as xr
from _networks import networks

import etexplore as ex
from _tables import table_of, written
from etexplore import studies
from etexplore.calibration.coefficients import RADIATION

BANDS = (500, 1000, 1500)  # m
# Bias, RMSE and relative error
THEIRS = {
    "all": ("all months", "0.12 0.89 4"),
    "1": ("January", "-0.01 0.29 1"),
    "4": ("April", "0.80 1.34 35"),
    "7": ("July", "0.39 1.29 12"),
    "10": ("October", "-0.15 0.57 -8"),
}


def errors(folder: Path) -> pd.DataFrame:
    swiss = _swiss(folder)
    months, heights = (studies.elevation_errors(swiss, by, BANDS) for by in ("month", "elevation"))
    cases = [(label, theirs.split(), months.loc[month]) for month, (label, theirs) in THEIRS.items()]
    cases += [(f"height in m: {band}", [""] * 3, row) for band, row in heights.drop("all").iterrows()]
    scores = {"bias": ".2f", "rmse": ".2f", "relative": ".0f"}
    rows = {
        label: [
            cell
            for (score, form), published in zip(scores.items(), theirs, strict=True)
            for cell in (published, *written(row[[f"{score}_calibrated", f"{score}_standard"]], form))
        ]
        for label, theirs, row in cases
    }
    titles = ("bias", "RMSE", "relative error")
    columns = [column for title in titles for column in (f"{title}, published", "ours", "standard")]
    return table_of(rows, columns, f"{swiss.sizes['station']} stations")


def heights(folder: Path) -> pd.DataFrame:
    swiss, eobs = _swiss(folder), ex.read(folder / "eobs")
    grid = eobs.where(ex.box(eobs, south=45.75, north=47.75, west=6, east=10.5), drop=True)
    et = studies.hargreaves_by_elevation(grid, studies.fit_elevation(studies.monthly_hargreaves(swiss)))
    change = 100 * (et / ex.estimate(grid, "hargreaves_samani") - 1).mean("time")
    layers = {
        "slope of Rs/Ra on √TD": (studies.radiation_slope(swiss), swiss, "{:.2f}"),
        "the stations' own k_rs": (ex.calibrate(swiss, RADIATION), swiss, "{:.2f}"),
        "change to H-S on three June days of E-OBS, %": (change, grid, "{:+.0f}"),
    }
    rows = {
        label: ex.profile(values, places.elevation, BANDS)["mean"].map(form.format)
        for label, (values, places, form) in layers.items()
    }
    return pd.DataFrame(rows).T.rename_axis(index="height in m", columns=None)


def _swiss(folder: Path) -> xr.Dataset:
    sheets = networks(folder)["WMO"]
    return sheets.isel(station=sheets.country == "Switzerland")
