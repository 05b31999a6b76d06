"""Files that etexplore writes and reads again. Each says what it holds and in which format version."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from etexplore._version import __version__
from etexplore.calibration.coefficients import is_atlas
from etexplore.errors import InputError
from etexplore.io.atomic import replacing

FORMAT_VERSION = 1

# An atlas in NetCDF holds 16-bit multiples of these steps, far finer than the data are accurate.
_ATLAS_STEPS = {
    "et": 0.1,
    "k_rs": 1e-4,
    "rs_mad": 0.1,
    "k_rs_months": 1,
    "koppen": 1,
    "flags": 1,
    "aridity_unep": 1,
    "aridity_thornthwaite": 1,
}


def save(data: xr.Dataset | xr.DataArray, path: str | Path) -> None:
    """Write an atlas, coefficients or ET as CF NetCDF. An existing file is replaced only by a whole one."""
    path = Path(path)
    if path.suffix.lower() != ".nc":
        raise InputError(f"Cannot write {path.name}: the name must end in .nc.")
    dataset = stamped(data)
    with replacing(path) as temporary:
        dataset.to_netcdf(temporary, encoding={name: _encoding(dataset, str(name)) for name in dataset})


def stamped(data: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """The data with the attributes that every saved file carries."""
    dataset = data.to_dataset(name=data.name or "values") if isinstance(data, xr.DataArray) else data
    return dataset.drop_encoding().assign_attrs(
        Conventions="CF-1.10",
        source=f"etexplore {__version__}",
        etexplore_content="atlas" if is_atlas(dataset) else "results",
        etexplore_format_version=FORMAT_VERSION,
    )


def open_saved(path: str | Path) -> xr.Dataset:
    """Read a file that `save` wrote."""
    try:
        dataset = xr.load_dataset(path, engine="netcdf4")
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path} ({reason}). Give a file that etexplore wrote.") from None
    version = dataset.attrs.get("etexplore_format_version")
    if version is None:
        raise InputError(f"{path} was not written by etexplore. To make an atlas of it: etexplore atlas.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, newer than this etexplore reads. Upgrade etexplore."
        )
    return dataset


def open_atlas(path: str | Path) -> xr.Dataset:
    """Read an atlas that `etexplore atlas` or `save` wrote."""
    atlas = open_saved(path)
    if not is_atlas(atlas):
        raise InputError(f"{path} is not an atlas. Make one with: etexplore atlas.")
    return atlas.astype("float32")


def _encoding(dataset: xr.Dataset, name: str) -> dict[str, Any]:
    encoding: dict[str, Any] = {"zlib": True, "complevel": 6, "shuffle": True} if dataset[name].ndim else {}
    step = _ATLAS_STEPS.get(name) if is_atlas(dataset) else None
    if step and not abs(dataset[name]).max() > 32_000 * step:
        encoding |= {"dtype": "int16", "_FillValue": -32_768}
        encoding |= {} if step == 1 else {"scale_factor": np.float32(step)}
    elif is_atlas(dataset) and name.startswith("parametric"):
        encoding |= {"significant_digits": 16, "quantize_mode": "BitRound"}  # bits
    return encoding
