"""One place's coefficients on the command line, beside a commit's: python benchmarks/start.py [COMMIT]"""

import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from _measure import RELEASE, ROOT, in_turn, unpack

COMMAND = ["-m", "etexplore", "coefficients", "--lat", "38.54", "--lon", "-121.78"]


def python(folder: Path, arguments: list[str]) -> None:
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)


if __name__ == "__main__":
    commit = sys.argv[1] if sys.argv[1:] else RELEASE
    with tempfile.TemporaryDirectory() as name:
        unpack(commit, Path(name))
        for folder in (ROOT, Path(name)):
            python(folder, ["-m", "compileall", "etexplore"])
        works = {
            "now": partial(python, ROOT, COMMAND),
            commit: partial(python, Path(name), COMMAND),
            "import xarray, netCDF4 alone": partial(python, ROOT, ["-c", "import xarray, netCDF4"]),
        }
        for label, times in in_turn(works, 15).items():
            print(f"{label}: {statistics.median(times):.2f} s")
