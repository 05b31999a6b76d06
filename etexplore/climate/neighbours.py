"""Inputs that depend on other times than their own."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from etexplore.climate import timing
from etexplore.methods.temperature import heat_of_month

LOW_SUN = 0.3  # radians; below it Rs/Rso says little about cloud


def warming(t: xr.DataArray) -> xr.Variable:
    """The rise of temperature in °C a month: central where both neighbours exist, else one-sided, else 0.

    Normals wrap round the year.
    """
    dim = timing.time_name(t)
    if dim not in t.dims:
        return t.variable * 0
    count = t["month"].values - 1 if dim == "month" else timing.month_count(t["time"])
    position = {month: i for i, month in enumerate(count)}

    def neighbour(shift: int) -> xr.Variable:
        wanted = (count + shift) % 12 if dim == "month" else count + shift
        index = np.array([position.get(month, -1) for month in wanted])
        return t.variable.isel({dim: index}).where(xr.Variable(dim, index >= 0))

    rise_in, rise_out = t.variable - neighbour(-1), neighbour(1) - t.variable
    result: xr.Variable = (0.5 * (rise_in + rise_out)).fillna(rise_in).fillna(rise_out).fillna(0)
    return result.chunk(t.chunksizes) if t.chunks else result


def heat_index(t: xr.DataArray) -> xr.Variable:
    """Thornthwaite's J, summed over the twelve mean months."""
    dim = timing.time_name(t)
    timing.check_full_year(t, "Thornthwaite's heat index")
    mean_months = t if dim == "month" else t.groupby("time.month").mean()
    index: xr.Variable = heat_of_month(mean_months.variable).sum("month", skipna=False)
    return index


def month_mean(precip: xr.DataArray) -> xr.Variable:
    """For each day, the mean of the days of its month that the record has."""
    if "time" not in precip.dims:
        return precip.variable
    month = xr.DataArray(timing.month_count(precip["time"]), dims="time", name="count")
    result = precip.groupby(month).mean().sel(count=month).variable
    return result.chunk(precip.chunksizes) if precip.chunks else result


def clearness_through_night(measured_clearness: xr.DataArray, sun_height: xr.DataArray) -> xr.Variable:
    """Rs/Rso, carried on from the last hour of high sun (ASCE eq. 46), or 1 if none lies within a day."""
    high = (sun_height > LOW_SUN).variable
    if "time" not in measured_clearness.dims:
        return measured_clearness.variable.where(high, 1)
    known = measured_clearness.variable.where(high)
    hours = timing.elapsed_hours(measured_clearness["time"])
    order = np.argsort(hours)
    hours = hours[order]

    def carry(values: NDArray[Any]) -> NDArray[Any]:
        values = values[..., order]
        last = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(hours.size)), axis=-1)
        carried = np.take_along_axis(values, last, axis=-1)
        return np.where(np.isnan(carried) | (hours - hours[last] > 24), 1, carried)[..., np.argsort(order)]

    result: xr.Variable = xr.apply_ufunc(
        carry,
        known.chunk({"time": -1}) if known.chunks else known,
        input_core_dims=[["time"]],
        output_core_dims=[["time"]],
        dask="parallelized",
        output_dtypes=[known.dtype],
    ).transpose(*known.dims)
    return result.chunk(known.chunksizes) if known.chunks else result
