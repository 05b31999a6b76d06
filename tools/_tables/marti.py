"""Our figures beside those of Martí et al. (2015)."""

from functools import cache
from pathlib import Path

import pandas as pd
from _networks import networks

import etexplore as ex
from _tables import table_of, written
from etexplore import studies
from etexplore.studies.regression import PUBLISHED

# R², and RRMSE in %
THEIRS = {
    "samani": ("0.09", ""),
    "ratio": ("0.17", "10.7"),
    "quadratic": ("0.35", ""),
    "power": ("0.35", ""),
    "temperature": ("0.71", "6.2"),
    "geography": ("0.90", "3.7"),
    "wind": ("0.97", "1.9"),
    "wind_3_classes": ("0.97", "2.0"),
    "wind_2_classes": ("0.94", "2.8"),
}


def days(folder: Path) -> pd.DataFrame:
    table = _stations(folder)
    counts = [len(table), f"{table.days.sum():,}", table.days_left_out.sum()]
    return table_of({"SIAR": counts}, ["stations", "days used", "days left out"], "network")


def models(folder: Path) -> pd.DataFrame:
    table = _stations(folder)
    constant = ex.scores(table.ahc * 0 + 0.0023, table.ahc).rrmse
    rows = {"0.0023 everywhere": ["", "", "", f"{100 * constant:.1f}", ""]}
    for model, row in studies.hargreaves_errors(table).iterrows():
        r2, rrmse = THEIRS.get(str(model), ("", ""))
        left_out = "" if model in PUBLISHED else f"{100 * row.rrmse_left_out:.1f}"
        rows[f"`{model}`"] = [r2, f"{row.r2:.2f}", rrmse, f"{100 * row.rrmse:.1f}", left_out]
    return table_of(rows, ["R², published", "ours", "RRMSE %, published", "ours", "ours, left out"], "AHC by")


def scales(folder: Path) -> pd.DataFrame:
    table = _stations(folder)
    sets = {"own AHC": table.ahc}
    sets |= {
        f"`{model}`, left out": studies.predict_left_out(table, model) for model in ("geography", "wind")
    }
    errors, names = studies.time_scale_errors(networks(folder)["SIAR"], sets), ["standard", *sets]
    rows = {
        "RRMSE %, published: standard": ["22.3", "16.8", "14.5", "14.1", "11"],
        "RRMSE %, published: own AHC": ["19.7", "13.3", "10.4", "9.5", "3"],
        **{f"RRMSE %: {name}": written(100 * errors.loc[name, "rrmse"], ".1f") for name in names},
        **{f"MAE: {name}": written(errors.loc[name, "mae"], ".2f") for name in names},
    }
    return table_of(rows, errors.loc["standard"].index, "ET's error, by coefficient")


@cache
def _stations(folder: Path) -> pd.DataFrame:
    return studies.hargreaves_table(networks(folder)["SIAR"])
