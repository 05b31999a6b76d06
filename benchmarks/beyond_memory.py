"""The command line on CRU's grids, refined: python benchmarks/beyond_memory.py

Each half-degree cell is repeated to 10 and to 2.5 arc-minutes. It needs a few GB of temporary disk.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import dask.array
import numpy as np
import xarray as xr
from _measure import alone

import etexplore as ex

CELLS_AT_30_SECONDS = 21_600 * 43_200
COMMANDS = {
    "estimate": "estimate climate.zarr -o et.zarr",
    "atlas, with both parametric fits": "atlas climate.zarr -o atlas.zarr",
    "the average": "coefficients --atlas atlas.zarr -o pwa.zarr",
    "least squares": "coefficients --atlas atlas.zarr --scheme least_squares -o squares.zarr",
}


def refine(times: int, path: Path) -> int:
    """Write the refined climate, and return its count of cells."""
    cru = ex.datasets.cru().drop_vars("flags").astype("float32")
    axes = {
        axis: (np.arange(cru.sizes[axis] * times) + 0.5) / (2 * times) - half
        for axis, half in (("lat", 90), ("lon", 180))
    }

    def repeated(values: xr.DataArray) -> tuple[object, ...]:
        coarse = values.chunk(lat=40, lon=40).data
        return values.dims, dask.array.repeat(dask.array.repeat(coarse, times, -1), times, -2), values.attrs

    fine = xr.Dataset({name: repeated(values) for name, values in cru.items()}, {"month": cru.month, **axes})
    fine.chunk(lat=512, lon=512).to_zarr(path, zarr_format=2)
    return fine.sizes["lat"] * fine.sizes["lon"]


def run(command: str, folder: str) -> tuple[float, float]:
    """Seconds, and peak memory in GB."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "etexplore", *command.split()], cwd=folder, stderr=subprocess.PIPE
    )
    messages = process.stderr.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(messages)
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9


if __name__ == "__main__":
    for times in (3, 12):
        with tempfile.TemporaryDirectory() as folder:
            cells = alone(refine, times, Path(folder) / "climate.zarr")
            for name, command in COMMANDS.items():
                taken, peak = run(command, folder)
                print(
                    f"{30 / times:g} arc-minutes, {name}: {taken:.0f} s, {1e6 * taken / cells:.2f} µs a "
                    f"cell, peak {peak:.2f} GB; extrapolated to 30 arc-seconds, "
                    f"{taken / cells * CELLS_AT_30_SECONDS / 60:.0f} min",
                    flush=True,
                )
