"""What every tab has."""

from typing import Any

import numpy as np
import pandas as pd
import panel as pn
import xarray as xr

from etexplore import plots
from etexplore.dashboard.figure import LiveFigure
from etexplore.dashboard.results import Results
from etexplore.dashboard.state import State
from etexplore.plots.projection import canvas_for


class View:
    """A tab. It is built when first opened, and refreshed only while it is the one on show."""

    title: str

    def __init__(self, state: State) -> None:
        self.state = state
        self.map = LiveFigure(self._map_tapped)
        self.parts: list[Any] = []

    def refresh(self, results: Results) -> None:
        """Bring the parts up to date. An InputError is shown in their place."""
        raise NotImplementedError

    def table(self, results: Results) -> pd.DataFrame:
        """The figures behind the tab, to download."""
        raise NotImplementedError

    def layer(self, results: Results) -> xr.DataArray:
        """The map on show, or to download."""
        return results.coefficient

    def control(self, name: str, width: int = 200) -> pn.widgets.Widget:
        parameter = self.state.param[name]
        kind = {"Boolean": pn.widgets.Checkbox, "Number": pn.widgets.FloatInput}.get(type(parameter).__name__)
        return (kind or pn.widgets.Select).from_param(parameter, width=width, margin=(2, 8), align="end")

    def show_map(self, results: Results, height: int, **options: Any) -> None:
        projection = self.state.projection
        self._canvas = canvas_for(results.sources.land, projection)
        ground = results.sources.ground(projection, results.region)
        figure = plots.world_map(
            self.layer(results), projection=projection, ground=ground, height=height, **options
        )
        self.map.show(figure, projection)

    def _map_tapped(self, x: float, y: float) -> None:
        lat, lon = self._canvas.to_degrees(x, y)
        if np.isfinite(lat):
            self.state.param.update(lat=round(float(lat), 3), lon=round(float(lon), 3), tab="place")


def row(*parts: Any, shares: tuple[int, ...] = (1, 1, 1)) -> pn.Row:
    """Parts side by side, each with its share of the width."""
    cells = (
        column(part, styles={"flex": f"{n} 1 0", "min-width": "0"})
        for part, n in zip(parts, shares, strict=False)
    )
    return pn.Row(*cells, sizing_mode="stretch_width")


def column(*parts: Any, **options: Any) -> pn.Column:
    return pn.Column(*parts, sizing_mode="stretch_width", **options)
