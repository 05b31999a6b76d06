"""`etexplore coefficients`."""

from pathlib import Path
from typing import Annotated

import pandas as pd
import xarray as xr
from typer import Option

import etexplore as ex
from etexplore.calibration.average import THRESHOLD
from etexplore.cli import options
from etexplore.cli.console import say, working


def coefficients(
    output: Annotated[Path | None, Option("--output", "-o", help="The maps to write (.nc).")] = None,
    lat: options.Lat = None,
    lon: options.Lon = None,
    atlas: options.Atlas = None,
    threshold: options.Threshold = THRESHOLD,
    scheme: options.Scheme = "pwa",
    adjust: Annotated[
        Path | None,
        Option(metavar="STATIONS", help="Adjust the maps to these stations, such as a folder of WMO sheets."),
    ] = None,
    fill: Annotated[str | None, Option(help="Where no month is kept: nearest or standard.")] = None,
) -> None:
    """Write maps of the local coefficients, or print them for one place.

    \b
    Examples:
      etexplore coefficients --lat 38.54 --lon -121.78
      etexplore coefficients --threshold 30 -o maps.nc
      etexplore coefficients --adjust wmo_sheets/ -o adjusted.nc
    """
    if (lat is None) != (lon is None) or (output is None) == (lat is None):
        raise ex.InputError("Give either -o FILE for the maps, or --lat and --lon for one place.")
    with working("Calibrating"):
        maps = ex.coefficients(options.load_atlas(atlas), threshold=threshold, scheme=scheme, fill=fill)
        if adjust is not None:
            maps = _adjusted(maps, ex.to_normals(ex.read_wmo(adjust)))
    if output is None:
        _print_place(ex.sample(maps, lat, lon))
    else:
        ex.save(maps, output)
        say(f"Wrote {output}.")


def _adjusted(maps: xr.Dataset, stations: xr.Dataset) -> xr.Dataset:
    maps = maps.copy()
    for name in [name for name in maps if "standard" in maps[name].attrs]:
        adjusted = ex.adjust(maps[name].assign_coords(months_kept=maps[f"{name}_months"]), stations)
        maps[name] = adjusted.drop_vars("months_kept")
        say(
            "{}: adjusted to {adjusted_to_stations} stations, over {adjustment_scale_km:g} km, with 1 m of "
            "height as {adjustment_km_per_m:g} km.".format(name, **adjusted.attrs)
        )
    return maps


def _print_place(place: xr.Dataset) -> None:
    if place["distance"] > 0:
        say(f"The place is in a sea cell. Using the nearest land cell, {place['distance']:.0f} km away.")
    rows = {
        name: (float(values), values.attrs["standard"], float(place[f"{name}_months"]))
        for name, values in place.items()
        if "standard" in values.attrs
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["value", "standard", "months_kept"])
    print(table.to_csv(index_label="coefficient", float_format="%.4g", lineterminator="\n"), end="")
    if table["value"].isna().any():
        say("A value is empty where no month is above the threshold. Try a lower --threshold, or --fill.")
