"""The page: controls beside the map, the stations and the climates."""

from typing import Any

import panel as pn
import xarray as xr

from etexplore import plots
from etexplore.dashboard.figure import LiveFigure
from etexplore.dashboard.sources import Sources, bundled
from etexplore.dashboard.state import Results, State
from etexplore.plots.maps import land_layer


class Dashboard(pn.viewable.Viewer):
    """Explore an atlas and test it at stations. Both default to the bundled data."""

    def __init__(self, atlas: xr.Dataset | None = None, stations: Any = None) -> None:
        super().__init__()
        self.sources = bundled() if atlas is None and stations is None else Sources(atlas, stations)
        self.state = State()
        self._ground = land_layer(self.sources.land, "equal_earth")
        self._figures = {name: LiveFigure(name) for name in ("map", "standard", "calibrated", "climates")}
        self.state.param.watch(self._refresh, ["threshold", "method", "crop"])
        self._refresh()

    def _refresh(self, *events: Any) -> None:
        results = Results(self.sources, self.state)
        kind = (self.state.method, self.state.crop)
        self._figures["map"].show(plots.world_map(results.coefficient, ground=self._ground, height=450))
        standard, calibrated = plots.station_scatter(results.comparison, self.sources.station_groups)
        self._figures["standard"].show(standard, kind)
        self._figures["calibrated"].show(calibrated, kind)
        self._figures["climates"].show(plots.box_plot(results.coefficient, self.sources.groups), kind)

    def __panel__(self) -> pn.Row:
        world, *others = self._figures.values()
        controls = pn.Param(self.state, show_name=False, width=250)
        body = pn.Column(world, pn.Row(*others, sizing_mode="stretch_width"), sizing_mode="stretch_width")
        return pn.Row(pn.Column("# etexplore", controls), body, sizing_mode="stretch_width")
