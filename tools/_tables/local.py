"""The local estimate against its rivals, and its ranges."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from _networks import scored

import etexplore as ex
from etexplore.local.inputs import Inputs
from etexplore.local.ranges import PERIODS
from etexplore.validation.local import USUAL_INPUTS, score_trials, trials, withheld
from etexplore.validation.matching import networks_of, on_the_map
from etexplore.validation.ranges import coverage, shares_within

LONE_DATES = 60
THERMOMETER, WITH_WIND = Inputs(range=True), Inputs(range=True, wind="mean")
RANGES_SHOWN = [Inputs(range=False), THERMOMETER, WITH_WIND, Inputs(range=True, rs=True, ea=True)]


def rivals_short(folder: Path) -> pd.DataFrame:
    return _rivals(folder, "short")


def rivals_tall(folder: Path) -> pd.DataFrame:
    return _rivals(folder, "tall")


def lone_days(folder: Path) -> pd.DataFrame:
    rows: dict[str, dict[str, str]] = {}
    for name, weather in _daily(folder).items():
        dates = np.linspace(0, weather.sizes["time"] - 1, LONE_DATES).astype(int)
        cells, days = on_the_map(weather)[1], weather.isel(time=dates)
        truth, standard = ex.estimate(days), ex.estimate(days, "hargreaves_samani")
        for case in (THERMOMETER, WITH_WIND):
            known, wind = withheld(weather, case)
            each = [ex.estimate_local(known.isel(time=[i]), mean_wind=wind, atlas=cells) for i in dates]
            et = xr.concat(each, "time", coords="minimal", compat="override")
            ends = ex.local_range(et, "day")
            cut = 1 - ex.scores(et, truth)["rmse"] / ex.scores(standard, truth)["rmse"]
            held = ((truth >= ends["low"]) & (truth <= ends["high"])).where(truth.notnull()).mean()
            for label, share in (("RMSE cut", cut), ("within the range", held)):
                rows.setdefault(f"{case}: {label}", {})[name] = f"{100 * share:.0f}"
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("a day alone, %")


def ranges(folder: Path) -> pd.DataFrame:
    table = ex.local_errors().loc["short"].stack().unstack("group")
    return _periods_down(table).rename_axis("± %, short crop")


def within(folder: Path) -> pd.DataFrame:
    held = 100 * coverage(shares_within(scored(folder).values(), "short", RANGES_SHOWN))
    held = held.transpose("inputs", "period", "station")
    columns = {
        name: held.isel(station=x).mean("station").to_series() for name, x in networks_of(held).items()
    }
    return _periods_down(pd.DataFrame(columns)).rename_axis("% within the range")


def _daily(folder: Path) -> dict[str, xr.Dataset]:
    return {name: weather for name, weather in scored(folder).items() if "time" in weather.dims}


def _rivals(folder: Path, crop: str) -> pd.DataFrame:
    months = ex.validate_local(crop=crop)
    tables = {f"months, {name}": months.xs(name, level="network") for name in scored(folder)}
    for name, weather in _daily(folder).items():
        tables[f"days, {name}"] = score_trials(trials(weather, on_the_map(weather)[1], crop)).droplevel(
            "network"
        )
    cuts = {
        name: 100 * (1 - x["rmse_local"] / x[["rmse_standard", "rmse_guess"]].min(axis=1))
        for name, x in tables.items()
    }
    table = pd.DataFrame(cuts).loc[list(map(str, USUAL_INPUTS))].map("{:.0f}".format)
    return table.rename_axis(f"{crop} crop: RMSE cut against the better rival, %")


def _periods_down(table: pd.DataFrame) -> pd.DataFrame:
    rows = [(str(case), period) for case in RANGES_SHOWN for period in PERIODS]
    table = table.loc[rows].set_axis([f"{case}: {period}" for case, period in rows])
    return table.map(lambda x: "" if pd.isna(x) else f"{x:.0f}")
