"""Daily ET on a 365 × 180 × 360 cube, beside other packages: python benchmarks/peers.py

pyet needs an older pandas, so run it in an environment of its own, made with
pip install . refet pyet xclim climate-indices. Each package gets its inputs in the form that it wants before
the clock starts. All take turns, so that a slow spell of the machine falls on all alike. It needs 10 GB.
"""

import logging
import statistics
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.metadata import version
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
import xarray as xr
from _measure import forget_peak, gigabytes, in_turn

import etexplore as ex
from etexplore.engine import blocks
from etexplore.physics import air, sun

ASCE, HS, PT = "asce_short", "hargreaves_samani", "priestley_taylor"
Calls = dict[str, Callable[[], Any]]


def cube(dtype: str) -> xr.Dataset:
    """Made-up, possible weather."""
    rng, shape = np.random.default_rng(0), (365, 180, 360)
    coords = {
        "time": pd.date_range("2001", periods=365),
        "lat": np.linspace(-60, 65, 180),
        "lon": np.arange(360.0),
    }
    ra = sun.daily_extraterrestrial_radiation(coords["lat"][:, None], np.arange(1, 366)[:, None, None])
    tmin = rng.uniform(-5, 22, shape)
    weather = {
        "tmin": tmin,
        "tmax": tmin + rng.uniform(3, 16, shape),
        "ea": air.saturation_vapour_pressure(tmin) * rng.uniform(0.4, 1, shape),
        "rs": ra * rng.uniform(0.25, 0.75, shape),
        "wind": rng.uniform(0.5, 6, shape),
    }
    data = xr.Dataset({name: (tuple(coords), values) for name, values in weather.items()}, coords)
    return data.assign(elevation=(("lat", "lon"), rng.uniform(0, 2000, shape[1:]))).astype(dtype)


def our_calls(w: xr.Dataset) -> dict[str, Calls]:
    def estimates(weather: xr.Dataset, *methods: str) -> Calls:
        return {method: partial(ex.estimate, weather, method) for method in methods}

    thermometer = w[["tmax", "tmin"]]
    rows = {
        "estimate(x)": estimates(w, ASCE, PT) | estimates(thermometer, HS),
        "estimate(as_climate(x))": {
            ASCE: lambda: ex.estimate(ex.as_climate(w)),
            HS: lambda: ex.estimate(ex.as_climate(thermometer), HS),
        },
        "with three unused variables to check": estimates(w, HS),
        "three exponentials for each value, as in ASCE": {ASCE: partial(exponentials, w)},
        "a bare read": {ASCE: partial(bare, w), HS: partial(bare, thermometer)},
        "a bare read, and a result to fill": {
            ASCE: partial(bare, w, write=True),
            HS: partial(bare, thermometer, write=True),
        },
    }
    one_core = {
        f"{name}, one core": {method: partial(on_one_core, call) for method, call in calls.items()}
        for name, calls in rows.items()
    }
    return rows | one_core | {"float32": estimates(w.astype("float32"), ASCE)}


def on_one_core(call: Callable[[], Any]) -> Any:
    with patch.object(blocks, "THREADS", 1):
        return call()


def bare(w: xr.Dataset, write: bool = False) -> np.ndarray:
    """The limit for any code: each value looked at once, and perhaps a new array written."""
    arrays = [x.values for x in w.values() if x.ndim == 3]
    result = np.empty(arrays[0].shape if write else (len(arrays[0]), 1))

    def part(days: slice) -> None:
        result[days] = max(x[days].max() for x in arrays)

    with ThreadPoolExecutor(blocks.THREADS) as pool:
        list(pool.map(part, [slice(day, day + 20) for day in range(0, len(result), 20)]))
    return result


def exponentials(w: xr.Dataset) -> np.ndarray:
    """The limit for NumPy: ASCE needs the saturation curve at Tmax, at Tmin and at their mean."""
    return blocks.in_blocks(lambda x: np.exp(np.exp(np.exp(-x["ea"]))), {"ea": w.ea.values}, float)


def refet_calls(w: xr.Dataset) -> Calls:
    import refet

    given = {name: w[name].values for name in ("tmin", "tmax", "ea", "rs")}
    place = {
        "elev": w.elevation.values,
        "lat": w.lat.values[:, None],
        "doy": np.arange(1, 366)[:, None, None],
    }
    return {ASCE: lambda: refet.Daily(**given, **place, uz=w.wind.values, zw=2, method="asce").eto()}


def pyet_calls(w: xr.Dataset) -> Calls:
    import pyet

    t, lat = (w.tmax + w.tmin) / 2, np.radians(w.lat).broadcast_like(w.elevation)
    rh = 100 * w.ea / air.mean_saturation_vapour_pressure(w.tmax, w.tmin)
    given = {"rs": w.rs, "tmax": w.tmax, "tmin": w.tmin, "elevation": w.elevation, "lat": lat}
    return {
        ASCE: lambda: pyet.pm_asce(t, w.wind, ea=w.ea, **given),
        HS: lambda: pyet.hargreaves(t, w.tmax, w.tmin, lat),
        PT: lambda: pyet.priestley_taylor(t, rh=rh, **given),
    }


def xclim_calls(w: xr.Dataset) -> Calls:
    """It wants all four radiation fluxes, so it is spared the work of net radiation."""
    from xclim.indices import potential_evapotranspiration as pet

    def having(values: xr.DataArray, units: str) -> xr.DataArray:
        return values.drop_attrs(deep=False).assign_attrs(units=units)

    heat = {
        "tasmin": having(w.tmin, "degC"),
        "tasmax": having(w.tmax, "degC"),
        "lat": having(w.lat, "degrees_north"),
    }
    fluxes = {"rsds": w.rs, "rsus": 0.23 * w.rs, "rlds": 0 * w.rs, "rlus": ex.term(w, "rnl")}
    rest = {name: having(values / 0.0864, "W m-2") for name, values in fluxes.items()}
    rest |= {"hurs": having(ex.term(w, "rh"), "%"), "sfcWind": having(w.wind / 0.748, "m s-1")}
    return {ASCE: lambda: pet(**heat, **rest, method="FAO_PM98"), HS: lambda: pet(**heat, method="HG85")}


def climate_indices_calls(w: xr.Dataset) -> Calls:
    from climate_indices import eto, pm_eto

    tmin, tmax, lat = w.tmin.values, w.tmax.values, w.lat.values[:, None]
    given = (tmin, tmax, lat, w.elevation.values, w.wind.values, np.arange(1, 366)[:, None, None])
    humidity, radiation = (
        pm_eto.HumidityInputs(air.tdew_from_ea(w.ea.values)),
        pm_eto.RadiationInputs(w.rs.values),
    )
    t, lats = (tmax + tmin) / 2, np.broadcast_to(lat, w.elevation.shape)
    return {
        ASCE: lambda: pm_eto.penman_monteith_eto(*given, humidity=humidity, radiation=radiation),
        HS: lambda: eto.eto_hargreaves(tmin, tmax, t, lats, spatial_time_major=True),
    }


PEERS = {
    "refet": refet_calls,
    "pyet": pyet_calls,
    "xclim": xclim_calls,
    "climate-indices": climate_indices_calls,
}


def memory_and_mean(call: Callable[[], Any]) -> tuple[float, float]:
    forget_peak()
    before = gigabytes("VmRSS")
    result = np.asarray(call())
    return max(gigabytes() - before - result.nbytes / 1e9, 0), float(np.nanmean(result))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    weather = cube("float64")
    peers = {f"{name} {version(name)}": calls(weather) for name, calls in PEERS.items()}
    rows = our_calls(weather) | peers
    calls = {(m, row): rows[row][m] for m in (ASCE, HS, PT) for row in rows if m in rows[row]}
    facts = {key: memory_and_mean(call) for key, call in calls.items()}
    times = {key: statistics.median(runs) for key, runs in in_turn(calls, 9).items()}
    print(f"{'':77}{'s':>6}{'× peer':>8}{'GB':>6}  mean result")
    for (method, row), (memory, mean) in facts.items():
        taken, fastest = times[method, row], min(times.get((method, peer), np.inf) for peer in peers)
        print(f"{method:19}{row:58}{taken:6.3f}{fastest / taken:8.1f}{memory:6.2f}  {mean:.3g}")
