"""Data that come in pieces: dask's chunks, and the tiles of a large grid."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike, NDArray

from etexplore.engine.program import Arrays

_in_tile = ContextVar("in_tile", default=False)


@contextmanager
def as_one_tile() -> Iterator[None]:
    """Mark the work within as being on one tile of a larger grid, beside other tiles."""
    token = _in_tile.set(True)
    try:
        yield
    finally:
        _in_tile.reset(token)


def in_tile() -> bool:
    return _in_tile.get()


def is_whole(data: xr.Dataset | xr.DataArray) -> bool:
    """Whether all the values are at hand, so that it is fair and cheap to judge them as a whole."""
    return not data.chunks and not in_tile()


def in_chunks(
    function: Callable[[Arrays, bool], NDArray[Any]], variables: Mapping[str, xr.Variable], dtype: DTypeLike
) -> xr.Variable:
    """Line variables up by dimension name and call `function(arrays, lazy)`: once, or per dask chunk."""
    names = sorted(variables, key=lambda name: -variables[name].ndim)  # the fullest sets the order of axes
    lazy = any(variables[name].chunks for name in names)

    def call(*arrays: Any) -> NDArray[Any]:
        return function(dict(zip(names, map(np.asarray, arrays), strict=True)), lazy)

    result: xr.Variable = xr.apply_ufunc(
        call,
        *(variables[name] for name in names),
        dask="parallelized",
        dask_gufunc_kwargs={"meta": np.empty((), dtype)},
        keep_attrs=False,
    )
    return result
