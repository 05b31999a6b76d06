"""One place's twelve months."""

import pandas as pd
import panel as pn
import xarray as xr

import etexplore as ex
from etexplore import plots
from etexplore.calibration.average import is_kept
from etexplore.climate.timing import MONTH_NAMES
from etexplore.dashboard import text
from etexplore.dashboard.figure import LiveFigure
from etexplore.dashboard.results import Results
from etexplore.dashboard.state import State
from etexplore.dashboard.views.base import View, column, row


class Place(View):
    title = "A place"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.months, self.ratios = LiveFigure(), LiveFigure()
        self.summary = text.pane()
        self.details = row(self.months, self.ratios)
        typed = pn.Row(self.control("lat", 120), self.control("lon", 120))
        self.parts = [row(self.map, column(typed, self.summary), shares=(3, 2)), self.details]

    def refresh(self, results: Results) -> None:
        state = self.state
        self.show_map(
            results, height=330, marks=([state.lat], [state.lon]), title="Click the map, or type a place"
        )
        try:
            coefficient, pair = self._here(results)
        except ex.InputError as error:  # the map stays, for another click
            self.summary.object, self.details.visible = text.notice(error), False
            return
        comparison = ex.compare_at_stations(pair, coefficient)
        series = {
            "ASCE": comparison["reference"],
            "standard": comparison["standard"],
            "calibrated": comparison["calibrated"],
        }
        kind = (state.lat, state.lon, results.method, results.crop)
        figure = plots.lines(
            series,
            title=f"{results.title} and ASCE",
            ylabel="ET (mm/month)",
            level=("threshold", state.threshold),
            height=370,
        )
        self.months.show(figure, kind)
        self.ratios.show(
            plots.monthly_ratios(pair, coefficient, height=370), (*kind, state.threshold, state.scheme)
        )
        self.details.visible = True

        table = self.table(results)
        km = float(coefficient["distance"])
        totals = ", ".join(f"{name} {values.sum():.0f}" for name, values in series.items())
        self.summary.object = "".join(
            [
                text.notice(km and f"This is a sea cell. Showing the nearest land cell, {km:.0f} km away."),
                text.heading("ET in a year (mm)") + text.paragraph(totals),
                text.heading("Months that the threshold drops"),
                text.paragraph(", ".join(table["month"][~table["kept"]]) or "None"),
                text.heading("The same coefficient in Python") + text.code(self._python(results)),
            ]
        )

    def table(self, results: Results) -> pd.DataFrame:
        coefficient, pair = self._here(results)
        table = ex.compare_at_stations(pair, coefficient).reset_coords(drop=True).to_dataframe().reset_index()
        return table.assign(
            month=MONTH_NAMES, kept=is_kept(table["reference"], table["standard"], self.state.threshold)
        )

    def _here(self, results: Results) -> tuple[xr.DataArray, xr.Dataset]:
        coefficient = ex.sample(results.whole_coefficient, self.state.lat, self.state.lon)
        return coefficient, results.whole_pair.sel(
            lat=coefficient["cell_lat"].item(), lon=coefficient["cell_lon"].item()
        )

    def _python(self, results: Results) -> str:
        atlas = "ex.datasets.atlas()" if results.sources.is_bundled else "atlas"
        options = ", ".join(
            f"{name}={value!r}" for name, value in results.options.items() if value is not None
        )
        coefficient = f"ex.calibrate({atlas}, {results.method!r}, {options})"
        return f"import etexplore as ex\nex.sample({coefficient}, {self.state.lat}, {self.state.lon})"
