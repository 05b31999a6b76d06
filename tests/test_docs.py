"""The manual says what the code does."""

import runpy
from pathlib import Path

from etexplore.methods import METHODS

ROOT = Path(__file__).parent.parent


def test_the_validation_tables_are_current(outside_data):
    tool = runpy.run_path(str(ROOT / "tools" / "validation_tables.py"))
    assert tool["page_with"](tool["tables"](outside_data("wmo_normals").parent)) == tool["PAGE"].read_text(
        "utf-8"
    )


def test_every_method_is_in_the_manual():
    page = (ROOT / "docs" / "methods.md").read_text("utf-8")
    assert [name for name in METHODS if f"`{name}`" not in page] == []
