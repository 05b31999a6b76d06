"""Our figures beside those of Tegos et al. (2017)."""

from pathlib import Path

import pandas as pd
import xarray as xr
from _networks import networks

import etexplore as ex
from _tables import table_of, written
from etexplore import studies


def quartiles(folder: Path) -> pd.DataFrame:
    sheets = networks(folder)["WMO"]
    fit, reference = studies.fit_parametric(sheets), ex.estimate(sheets)

    def of(nse: xr.DataArray) -> list[str]:
        return written(nse.quantile([0.25, 0.5, 0.75]), ".2f")

    def nse_of(et: xr.DataArray) -> xr.DataArray:
        return ex.scores(et, reference, "month").nse.where(et.notnull().all("month")).fillna(-1e9)

    rows = {
        "fitted at each station, published": ["0.72", "0.95", "0.98"],
        "fitted at each station, ours": of(fit.nse),
        "with three parameters": of(studies.fit_parametric(sheets, 3).nse),
        "interpolated, with each station left out": of(nse_of(_left_out(sheets, fit))),
        "standard Hargreaves-Samani, published": ["-5.83", "-0.97", "0.25"],
        "standard Hargreaves-Samani, ours": of(nse_of(ex.estimate(sheets, "hargreaves_samani"))),
    }
    return table_of(rows, ["lower quartile", "median", "upper quartile"], "NSE")


def figures(folder: Path) -> pd.DataFrame:
    sheets = networks(folder)["WMO"]
    fit, lines = studies.fit_parametric(sheets), studies.parametric_baselines(sheets)
    residuals = studies.parametric_residuals(sheets, fit)
    good = {"the model": ("59", fit.nse), "a line on T": ("33", lines.t), "a line on Ra": ("36", lines.ra)}
    rows = {
        "stations": ["", sheets.sizes["station"]],
        "stations with no interpolated value in some month": [
            "",
            int(_left_out(sheets, fit).isnull().any("month").sum()),
        ],
        **{
            f"NSE above 0.9 by {name}, % of stations": [published, f"{100 * (nse > 0.9).mean():.0f}"]
            for name, (published, nse) in good.items()
        },
        "NSE below 0, % of stations": ["4.7", f"{100 * (fit.nse < 0).mean():.1f}"],
        **{
            f"correlation of residuals with {word}": [
                "",
                f"{xr.corr(residuals.residual, residuals[name]):.2f}",
            ]
            for name, word in (("rh", "RH"), ("wind", "wind"))
        },
        "median NSE of the land": [
            "",
            *written(ex.summarize(ex.datasets.atlas().parametric_nse)["median"], ".2f"),
        ],
    }
    return table_of(rows, ["published", "ours"], "figure")


def _left_out(sheets: xr.Dataset, fit: xr.Dataset) -> xr.DataArray:
    return studies.parametric_et(sheets, studies.interpolate_parametric(fit))
