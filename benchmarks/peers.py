"""Daily ET on a 365 × 180 × 360 cube, beside other packages: python benchmarks/peers.py

pyet needs an older pandas, so run it in an environment of its own, made with
pip install . refet pyet xclim climate-indices. Each package runs in a new process, and gets its inputs
in the form that it wants before the clock starts.
"""

import logging
import warnings
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from _measure import alone, forget_peak, gigabytes, seconds

import etexplore as ex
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


def etexplore_calls(w: xr.Dataset) -> Calls:
    calls: Calls = {method: partial(ex.estimate, w, method) for method in (ASCE, HS, PT)}
    return calls | {"ASCE, checked twice": lambda: ex.estimate(ex.as_climate(w))}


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


PACKAGES = {
    "etexplore": etexplore_calls,
    "refet": refet_calls,
    "pyet": pyet_calls,
    "xclim": xclim_calls,
    "climate-indices": climate_indices_calls,
}


def measure(package: str, dtype: str) -> list[str]:
    warnings.simplefilter("ignore")
    logging.disable()
    lines = []
    for method, call in PACKAGES[package](cube(dtype)).items():
        forget_peak()
        before = gigabytes("VmRSS")
        result = np.asarray(call())
        extra = gigabytes() - before - result.nbytes / 1e9
        mean = np.nanmean(result) * (86400 if package == "xclim" else 1)
        lines.append(
            f"{package + ' ' + version(package):22}{method:21}{result.dtype!s:9}{seconds(call, 9):6.2f} s"
            f"{max(extra, 0):6.2f} GB above inputs and result, mean {mean:.2f} mm"
        )
    return lines


if __name__ == "__main__":
    for package, dtype in [*((name, "float64") for name in PACKAGES), ("etexplore", "float32")]:
        print(*alone(measure, package, dtype), sep="\n", flush=True)
