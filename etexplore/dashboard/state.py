"""One visitor's settings, and the results that follow from them."""

from functools import cached_property
from typing import Any

import param
import xarray as xr

from etexplore.calibration.average import THRESHOLD
from etexplore.calibration.coefficients import CALIBRATED, calibrate
from etexplore.dashboard.sources import Sources
from etexplore.methods import METHODS
from etexplore.places import sample
from etexplore.validation.stations import compare_at_stations


class State(param.Parameterized):
    """The controls. Each `doc` is the line of help shown under it."""

    threshold = param.Integer(
        int(THRESHOLD),
        bounds=(0, 150),
        step=5,
        label="Threshold (mm/month)",
        doc="Months with less ET than this are left out of the coefficient.",
    )
    method = param.Selector(
        objects={METHODS[name].title: name for name in CALIBRATED}, doc="The simple formula to calibrate."
    )
    crop = param.Selector(
        objects={"Short (grass)": "short", "Tall (alfalfa)": "tall"},
        label="Reference crop",
        doc="The crop of the ASCE benchmark.",
    )


class Results:
    """What the views show for one set of settings. Each part is computed when a view first asks."""

    def __init__(self, sources: Sources, state: State) -> None:
        self.sources = sources
        self.options: dict[str, Any] = {
            name: getattr(state, name) for name in ("method", "crop", "threshold")
        }

    @cached_property
    def coefficient(self) -> xr.DataArray:
        return calibrate(self.sources.atlas, **self.options)

    @cached_property
    def comparison(self) -> xr.Dataset:
        local = self.sources.local
        pair = self.sources.station_pair(self.options["method"], self.options["crop"])
        return compare_at_stations(pair, sample(self.coefficient, local["cell_lat"], local["cell_lon"]))
