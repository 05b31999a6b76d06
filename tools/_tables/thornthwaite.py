"""Our figures beside those of the study of Thornthwaite's correction."""

from pathlib import Path

import pandas as pd
from _networks import networks

import etexplore as ex
from _tables import table_of, written
from etexplore.validation.matching import on_the_map
from etexplore.validation.stations import rmse_cut

STATISTICS = {
    "mean": "mean, ours",
    "median": "median",
    "mode": "mode",
    "sd": "standard deviation",
    "hdi_low": "narrowest 95% of the area, from",
    "hdi_high": "narrowest 95% of the area, to",
}


def spread(folder: Path) -> pd.DataFrame:
    atlas = ex.datasets.atlas()
    c_th = ex.calibrate(atlas, "thornthwaite")
    zones = pd.concat([ex.spread(c_th, ex.koppen_groups(atlas.koppen)), ex.spread(c_th)])
    rows = {"mean, published": ["1.14", "1.63", "1.38", "0.84", "0.54", "1.14"]}
    rows |= {label: written(zones[name], ".2f") for name, label in STATISTICS.items()}
    return table_of(rows, zones.index, "c_th")


def cuts(folder: Path) -> pd.DataFrame:
    normals, cells = on_the_map(networks(folder)["WMO"])
    pair, rows = ex.monthly_pair(normals, "thornthwaite"), {"published": ["19", "55"]}
    for scheme in ("pwa", "least_squares"):
        months = ex.compare_at_stations(pair, ex.calibrate(cells, "thornthwaite", scheme=scheme))
        rows[f"ours, by `{scheme}`"] = written([rmse_cut(months), rmse_cut(months.sum("month"))], ".0f")
    return table_of(rows, ["months", "years"], "RMSE cut at stations, %")


def aridity(folder: Path) -> pd.DataFrame:
    atlas = ex.datasets.atlas()
    places = {
        "stations": ex.aridity_agreement(atlas, networks(folder)["WMO"]),
        "map": ex.aridity_agreement(atlas),
    }
    table = pd.concat([shares.add_prefix(f"{name}, ") for name, shares in places.items()], axis=1)
    return table.map("{:.0f}".format).rename_axis("% in the same class as by ASCE")
