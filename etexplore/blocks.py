"""Run array formulas in cache-sized blocks, on a few threads.

A formula written as plain NumPy makes a temporary array for each operation. On a whole cube these
go through main memory; on a small block they stay in the processor's cache, which is several times
faster and needs almost no memory.
"""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike, NDArray

BLOCK_SIZE = 32_768
THREADS = min(os.cpu_count() or 1, 4)  # more only queue for the interpreter's lock

Arrays = Mapping[str, NDArray[Any]]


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


def in_blocks(
    formula: Callable[[Arrays], Any], arrays: Arrays, dtype: DTypeLike, *, threaded: bool = True
) -> NDArray[Any]:
    """Apply an element-wise formula to named arrays that broadcast together."""
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    result = np.empty(shape, dtype)
    padded = {name: a.reshape((1,) * (len(shape) - a.ndim) + a.shape) for name, a in arrays.items()}

    def fill(blocks: Sequence[tuple[slice, ...]]) -> None:
        with np.errstate(all="ignore"):  # NaN marks sea and gaps, and is meant to pass through
            for block in blocks:
                result[block] = formula({name: _cut(array, block) for name, array in padded.items()})

    blocks = list(_blocks(shape))
    if threaded and not in_tile() and len(blocks) >= 4 * THREADS:
        share = math.ceil(len(blocks) / (4 * THREADS))
        with ThreadPoolExecutor(THREADS) as pool:
            list(pool.map(fill, [blocks[i : i + share] for i in range(0, len(blocks), share)]))
    else:
        fill(blocks)
    return result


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


def _blocks(shape: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    if math.prod(shape) <= BLOCK_SIZE:
        yield ()
        return
    axis = next(a for a in range(len(shape)) if math.prod(shape[a + 1 :]) <= BLOCK_SIZE)
    pieces = math.ceil(math.prod(shape[axis:]) / BLOCK_SIZE)
    rows = math.ceil(shape[axis] / pieces)
    for outer in np.ndindex(shape[:axis]):
        for start in range(0, shape[axis], rows):
            yield (*(slice(i, i + 1) for i in outer), slice(start, start + rows))


def _cut(array: NDArray[Any], block: tuple[slice, ...]) -> NDArray[Any]:
    return array[tuple(part if n > 1 else slice(None) for part, n in zip(block, array.shape, strict=False))]
