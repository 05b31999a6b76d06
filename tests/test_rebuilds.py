"""Stored results are what the tools make today. They are in one file, to share one reading of the sources."""

import _networks
import build_world_stations
import fit_local
import numpy as np
import pytest
import validation_tables as tool
from pytest import approx

import etexplore as ex
from etexplore.local.model import RESPONSES

TABLES = dict(tool.MARKED.findall(tool.PAGE.read_text("utf-8")))


@pytest.mark.parametrize("name", TABLES)
def test_the_validation_tables_are_current(outside_data, name):
    assert tool.table(name, outside_data("inmet").parent) == TABLES[name]


def test_the_worlds_stations_are_what_the_tool_builds(outside_data):
    world = ex.datasets.world_stations()
    normals = build_world_stations.all_normals(outside_data("inmet").parent)
    rebuilt = build_world_stations.world_stations(normals, _networks.analysis())
    world = world.drop_vars(world["method"].values)  # views of et
    assert set(rebuilt) == set(world)
    for name in world:
        step = 0.11 if world[name].attrs.get("units", "").startswith("mm") else 6e-4
        np.testing.assert_allclose(
            rebuilt[name], world[name], atol=0.6 if "elevation" in name else step, rtol=1e-4
        )


def test_the_models_responses_are_what_the_tool_fits(outside_data):
    outside_data("wmo_normals_all.zip")
    fitted = fit_local.responses(_networks.analysis())
    for name, response in RESPONSES.items():
        assert tuple(fitted.loc[name, ["power", "per_km"]]) == approx(response, abs=0.006)
