import os
import shutil
import warnings
from pathlib import Path

import pytest

import etexplore as ex
from etexplore.cli import main


def lacking(reason):
    """Skip a test that needs something from outside; in CI, where everything is there, fail it."""
    (pytest.fail if os.environ.get("ETEXPLORE_NO_SKIP") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def outside_data():
    """Finds a folder of real data under $ETEXPLORE_DATA."""

    def find(name):
        path = Path(os.environ.get("ETEXPLORE_DATA", "")) / name
        if "ETEXPLORE_DATA" not in os.environ or not path.exists():
            lacking(f"needs {name} under $ETEXPLORE_DATA (see docs/data.md)")
        return path

    return find


@pytest.fixture(scope="session")
def chromium():
    found = [
        path for name in ("chromium", "chromium-browser", "google-chrome") if (path := shutil.which(name))
    ]
    if not found:
        lacking("needs Chromium on the PATH")
    return found[0]


@pytest.fixture(scope="session")
def atlas():
    return ex.datasets.atlas()


@pytest.fixture(scope="session")
def wmo(outside_data):
    with warnings.catch_warnings(action="ignore", category=ex.InputWarning):
        return ex.read(outside_data("wmo_normals"))


@pytest.fixture
def run(capsys):
    """Runs the command line, and returns its exit status, stdout and stderr."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return (stop.value.code, *capsys.readouterr())

    return run
