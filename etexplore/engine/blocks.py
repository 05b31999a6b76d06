"""Run array formulas in cache-sized blocks, on a few threads.

A formula written as plain NumPy makes a temporary array for each operation. On a whole cube these
go through main memory; on a small block they stay in the processor's cache, which is several times
faster and needs almost no memory.
"""

import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from etexplore.engine.chunks import in_tile
from etexplore.engine.program import Arrays, Program, UnrecordableError

BLOCK_SIZE = 65_536
_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
THREADS = min(_CORES, 4)  # more only queue for memory, and for the interpreter's lock

Formula = Callable[[Any], Any]
Block = tuple[slice, ...]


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
    result = np.empty(_shape_of(arrays), dtype)
    _fill(result, formula, arrays, floats or dtype, threaded)
    return result


def check_in_blocks(check: Callable[[Any], None], arrays: Arrays, floats: DTypeLike) -> None:
    """The same for a formula that only calls `require_at_most`."""
    _fill(np.broadcast_to(False, _shape_of(arrays)), check, arrays, floats, threaded=True)


@np.errstate(all="ignore")  # NaN marks sea and gaps, and is meant to pass through
def _fill(result: NDArray[Any], formula: Formula, arrays: Arrays, floats: DTypeLike, threaded: bool) -> None:
    blocks = list(_blocks(result.shape))
    arrays = {name: _padded(array, result.ndim) for name, array in arrays.items()}
    program = _recorded(formula, arrays, result.shape, floats) if len(blocks) > 1 else None
    queue = iter(blocks)  # threads take turns at it, so none is left waiting for another

    @np.errstate(all="ignore")  # each thread has its own
    def work() -> None:
        if program is None:
            for block in queue:
                values = formula({name: _cut(array, block) for name, array in arrays.items()})
                if result.flags.writeable:
                    result[block] = values
            return
        inputs = [
            _padded(array, result.ndim) if array.size > 1 else array.reshape(()) for array in program.inputs
        ]
        runner = cache(program.runner)
        for block in queue:
            runner(result[block].shape)([_cut(array, block) for array in inputs], result[block])

    if not threaded or in_tile() or len(blocks) < 4 * THREADS:
        return work()
    with ThreadPoolExecutor(THREADS) as pool:
        try:
            for task in as_completed([pool.submit(work) for _ in range(THREADS)]):
                task.result()
        finally:
            blocks.clear()  # after an error or Ctrl+C, that stops the other threads


def _shape_of(arrays: Arrays) -> tuple[int, ...]:
    return np.broadcast_shapes(*(array.shape for array in arrays.values()))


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
