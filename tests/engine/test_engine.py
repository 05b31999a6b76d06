"""A recorded formula gives what plain NumPy gives."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from weather import year

import etexplore as ex
from etexplore.engine import blocks
from etexplore.engine.program import Program, UnrecordableError
from etexplore.methods import METHODS

RNG = np.random.default_rng(0)
ARRAYS = {
    "x": RNG.normal(size=(9, 10, 11)),
    "y": RNG.normal(size=(9, 10, 11)),
    "row": RNG.normal(size=(10, 1)),
}
ARRAYS["x"][0, 0, :3] = np.nan

RECORDABLE = {
    "reused": lambda x, y, row: (lambda t: t * t + (t - y) / (1 + t**2))(x + y),
    "where": lambda x, y, row: np.where(x > y, x * 2, y + 1) * np.where(row > 0, 1, x - y),
    "limits": lambda x, y, row: np.clip(x, -0.5, np.exp(row)) + np.maximum(x, 0) + np.maximum(x, y) ** 0.5,
    "logic": lambda x, y, row: 1.0 * ((x < 0) | (y > row)) + abs(x),
    "looked up": lambda x, y, row: x * np.array([2.0, 3.0])[np.asarray(row > 0).astype(int)],
}
OTHERS = {
    "unchanged": lambda x, y, row: x,
    "a function": lambda x, y, row: np.interp(x, [0, 1], [5, 6]) + np.round(y),
    "a method": lambda x, y, row: (x + y).clip(0),
}


@pytest.mark.parametrize("name", [*RECORDABLE, *OTHERS])
@pytest.mark.parametrize("size", [4, 50, 400])
def test_against_numpy(monkeypatch, name, size):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", size)
    formula, before = (RECORDABLE | OTHERS)[name], ARRAYS["x"].copy()
    with np.errstate(invalid="ignore"):
        np.testing.assert_allclose(
            blocks.in_blocks(lambda given: formula(**given), ARRAYS, float), formula(**ARRAYS), rtol=1e-14
        )
    np.testing.assert_array_equal(ARRAYS["x"], before)


@pytest.mark.parametrize("name", [*RECORDABLE, *OTHERS])
def test_what_is_recorded(name):
    try:
        Program(lambda given: (RECORDABLE | OTHERS)[name](**given), ARRAYS, (9, 10, 11), float)
    except UnrecordableError:
        assert name in OTHERS
    else:
        assert name in RECORDABLE


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("dtype", "tolerance"), [("float64", 1e-11), ("float32", 2e-4)])
def test_every_method_in_blocks(monkeypatch, method, dtype, tolerance):
    months = ex.to_monthly(year(lat=[-40, 10, 70], lon=np.arange(9))).astype(dtype)
    whole = ex.estimate(months, method)
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 20)
    xr.testing.assert_allclose(ex.estimate(months, method), whole, rtol=tolerance, atol=tolerance)


def test_hours_and_checks_in_blocks(monkeypatch):
    time = pd.date_range("2001-06-01", periods=48, freq="h")
    tmean = xr.DataArray(RNG.uniform(10, 30, (48, 3, 9)), {"time": time, "lat": [0, 40, 80], "lon": range(9)})
    tmean[5, 1, 1] = 99
    hours = {"tmean": tmean, "rh": 60, "wind": 2, "rs": 0.5, "elevation": 0}
    with pytest.warns(ex.InputWarning, match="tmean: 1"):
        whole = ex.estimate(hours)
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 50)
    with pytest.warns(ex.InputWarning, match="tmean: 1"):
        xr.testing.assert_allclose(ex.estimate(hours), whole, rtol=1e-11)


FAULTS = {"tmax": 66, "tmin": -96, "ea": 6.9, "rs": 49, "wind": -1, "precip": -1, "elevation": 1e5}


@pytest.mark.parametrize("place", [0, -1], ids=["first block", "last block"])
@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.parametrize("method", ["asce_short", "hargreaves_samani"])
def test_one_pass_loses_no_check(monkeypatch, method, name, place):
    """Even of a variable that the method does not use, and even after `as_climate` has passed the data."""
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 500)
    climate = ex.as_climate(year(lat=[-40, 10, 50], lon=np.arange(9))).copy(deep=True)
    expected = climate.copy(deep=True)
    climate[name].values.flat[place], expected[name].values.flat[place] = FAULTS[name], np.nan
    for work in (lambda x: ex.estimate(x, method), ex.as_climate):
        with pytest.warns(ex.InputWarning, match=f"1 impossible value .*{name}: 1"):
            xr.testing.assert_identical(work(climate), work(expected))


@pytest.mark.parametrize("lazy", [False, True])
def test_checks_that_cannot_share_the_formulas_pass_are_still_made(monkeypatch, lazy):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 50)
    weather = year(lat=[10, 50])[["tmax", "tmin"]]
    factor = xr.DataArray([0.002, 0.003], {"lat": weather.lat})
    wind = ("lat" if lazy else "run", [2.0, -1.0])
    with pytest.warns(ex.InputWarning, match="wind: 1"):
        et = ex.estimate(
            weather.assign(wind=wind), "hargreaves_samani", coefficient=factor.chunk() if lazy else factor
        )
    xr.testing.assert_allclose(et, ex.estimate(weather, "hargreaves_samani") * factor / 0.0023)


def test_swapped_extremes_in_one_cell_of_a_large_grid(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 500)
    weather = year(lat=[10, 50], lon=np.arange(9)).copy(deep=True)
    weather.tmin[200, 1, 4] = weather.tmax[200, 1, 4] + 1e-9
    with pytest.warns(ex.InputWarning, match="tmin > tmax: 1"):
        assert np.argwhere(ex.estimate(weather).isnull().values).tolist() == [[200, 1, 4]]
