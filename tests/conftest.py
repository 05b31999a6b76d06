import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def outside_data():
    """Find a folder of real data under $ETEXPLORE_DATA. Without it a test skips, or in CI fails."""

    def find(name):
        path = Path(os.environ.get("ETEXPLORE_DATA", "")) / name
        if "ETEXPLORE_DATA" not in os.environ or not path.exists():
            stop = pytest.fail if os.environ.get("ETEXPLORE_NO_SKIP") else pytest.skip
            stop(f"needs {name} under $ETEXPLORE_DATA (see docs/data.md)")
        return path

    return find
