"""Run array formulas in cache-sized blocks, on a few threads.

A formula written as plain NumPy makes a temporary array for each operation. On a whole cube these
go through main memory; on a small block they stay in the processor's cache, which is several times
faster and needs almost no memory.
"""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from etexplore.engine.chunks import in_tile
from etexplore.engine.program import Arrays, Program, UnrecordableError

BLOCK_SIZE = 65_536
THREADS = min(os.cpu_count() or 1, 4)  # more only queue for memory, and for the interpreter's lock

Formula = Callable[[Any], Any]
Block = tuple[slice, ...]


@np.errstate(all="ignore")  # NaN marks sea and gaps, and is meant to pass through
def in_blocks(
    formula: Formula,
    arrays: Arrays,
    dtype: DTypeLike,
    *,
    floats: DTypeLike | None = None,
    threaded: bool = True,
) -> NDArray[Any]:
    """Apply an element-wise formula to named arrays that broadcast together.

    The result has `dtype`, and the steps on the way `floats`, if that is another.
    """
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    result, blocks = np.empty(shape, dtype), list(_blocks(shape))
    arrays = {name: _padded(array, len(shape)) for name, array in arrays.items()}
    program = _recorded(formula, arrays, shape, floats or dtype) if len(blocks) > 1 else None

    @np.errstate(all="ignore")  # each thread has its own
    def fill(blocks: Sequence[Block]) -> None:
        if program is None:
            for block in blocks:
                result[block] = formula({name: _cut(array, block) for name, array in arrays.items()})
            return
        inputs, runner = [_padded(array, len(shape)) for array in program.inputs], cache(program.runner)
        for block in blocks:
            runner(result[block].shape)([_cut(array, block) for array in inputs], result[block])

    if threaded and not in_tile() and len(blocks) >= 4 * THREADS:
        share = math.ceil(len(blocks) / (4 * THREADS))
        with ThreadPoolExecutor(THREADS) as pool:
            list(pool.map(fill, [blocks[i : i + share] for i in range(0, len(blocks), share)]))
    else:
        fill(blocks)
    return result


def _recorded(formula: Formula, arrays: Arrays, shape: tuple[int, ...], floats: DTypeLike) -> Program | None:
    try:
        return Program(formula, arrays, shape, floats)
    except UnrecordableError:
        return None  # it is then called on each block, which is slower but just as right


def _padded(array: NDArray[Any], ndim: int) -> NDArray[Any]:
    return array.reshape((1,) * (ndim - array.ndim) + array.shape)


def _blocks(shape: tuple[int, ...]) -> Iterator[Block]:
    if math.prod(shape) <= BLOCK_SIZE:
        yield ()
        return
    axis = next(a for a in range(len(shape)) if math.prod(shape[a + 1 :]) <= BLOCK_SIZE)
    pieces = math.ceil(math.prod(shape[axis:]) / BLOCK_SIZE)
    rows = math.ceil(shape[axis] / pieces)
    for outer in np.ndindex(shape[:axis]):
        for start in range(0, shape[axis], rows):
            yield (*(slice(i, i + 1) for i in outer), slice(start, start + rows))


def _cut(array: NDArray[Any], block: Block) -> NDArray[Any]:
    return array[tuple(part if n > 1 else slice(None) for part, n in zip(block, array.shape, strict=False))]
