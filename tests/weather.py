"""Made-up weather for tests."""

from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

from etexplore.physics import air, sun

# FAO-56 example 18: Brussels on 6 July, 3.88 mm/day
BRUSSELS = {
    "tmax": 21.5,
    "tmin": 12.3,
    "rs": 22.07,
    "ea": 1.409,
    "wind": 2.078,
    "lat": 50.8,
    "elevation": 100,
    "time": "2001-07-06",
}


def random_weather(time, lat=40.0, lon=10.0, seed=0):
    """Plausible daily weather with seasons. Lists of lat and lon make a grid."""
    rng = np.random.default_rng(seed)
    place = {
        name: (name, np.asarray(value)) if np.ndim(value) else value
        for name, value in (("lat", lat), ("lon", lon))
    }
    data = xr.Dataset(coords={"time": time, **place})
    doy, lat, _ = xr.broadcast(data.time.dt.dayofyear, data.lat, data.lon)

    def uniform(low, high):
        return xr.DataArray(rng.uniform(low, high, doy.shape), dims=doy.dims)

    tmin = 18 - abs(lat) / 4 - lat / 5 * np.cos(2 * np.pi * (doy - 15) / 365) + uniform(-4, 4)
    weather = data.assign(
        tmin=tmin,
        tmax=tmin + uniform(3, 16),
        ea=air.saturation_vapour_pressure(tmin) * uniform(0.4, 1),
        rs=sun.daily_extraterrestrial_radiation(lat, doy) * uniform(0.2, 0.78),
        wind=uniform(0.3, 6),
        precip=uniform(0, 4),
        elevation=uniform(0, 2000).isel(time=0, drop=True),
    )
    return weather.drop_attrs()


@cache
def _year(place):
    return random_weather(pd.date_range("2001-01-01", "2001-12-31"), **dict(place))


def year(**place):
    hashable = tuple((name, tuple(x) if np.ndim(x) else x) for name, x in place.items())
    return _year(hashable).copy(deep=True)
