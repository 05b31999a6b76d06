"""The atlas and the stations behind a dashboard. All visitors share them, and nobody changes them."""

from functools import cache
from typing import Any

import xarray as xr

from etexplore import datasets
from etexplore.calibration.coefficients import monthly_pair
from etexplore.evaluation.classes import as_classes, class_names
from etexplore.evaluation.koppen import CLASSES, koppen_groups
from etexplore.places import land_of
from etexplore.validation.stations import on_the_map


class Sources:
    """What does not depend on any control, worked out once."""

    def __init__(self, atlas: xr.Dataset | None = None, stations: Any = None) -> None:
        self.atlas = datasets.atlas() if atlas is None else atlas
        self.land = land_of(self.atlas)
        if "koppen" not in self.atlas:  # it was built without precipitation
            self.atlas = self.atlas.assign(
                koppen=as_classes(self.land * float("nan"), CLASSES, "Köppen class")
            )
        self.groups = koppen_groups(self.atlas["koppen"])
        self.normals, self.local = on_the_map(stations, self.atlas)
        self.station_groups = class_names(koppen_groups(self.local["koppen"])).reset_coords(drop=True)
        self.station_pair = cache(lambda method, crop: monthly_pair(self.normals, method, crop))


@cache
def bundled() -> Sources:
    return Sources()
