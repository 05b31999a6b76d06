"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import xarray as xr
from typer import Option

from etexplore import datasets
from etexplore.calibration.average import SCHEMES
from etexplore.io.saved import open_atlas

Atlas = Annotated[Path | None, Option("--atlas", help="An atlas of your own, in place of the bundled one.")]
Threshold = Annotated[float, Option(help="Months with less ET than this, in mm, are left out.")]
Scheme = Annotated[str, Option(help=f"How months are averaged: {', '.join(SCHEMES)}.")]
Crop = Annotated[str, Option(help="The reference crop: short (grass) or tall (alfalfa).")]
Lat = Annotated[float | None, Option(help="Latitude in degrees; south is negative.")]
Lon = Annotated[float | None, Option(help="Longitude in degrees; west is negative.")]


def load_atlas(path: Path | None) -> xr.Dataset:
    return datasets.atlas() if path is None else open_atlas(path)
