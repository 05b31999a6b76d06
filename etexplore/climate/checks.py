"""Catch weather that cannot be.

A few impossible values become NaN, with one warning that counts them. When most are impossible, or
one wrong unit explains them, the input is refused. Lazy data are checked chunk by chunk, as they
are computed.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from etexplore.blocks import Arrays, in_blocks, in_chunks
from etexplore.climate import timing
from etexplore.climate.derive import derive
from etexplore.climate.glossary import GLOSSARY, quantity
from etexplore.climate.units import conversion
from etexplore.errors import InputError, warn
from etexplore.physics import Array, air


@dataclass(frozen=True)
class Ceiling:
    """A limit that another term sets on a variable."""

    terms: tuple[str, ...]  # the first of these that the climate offers
    limit: Callable[[Array], Array]
    reason: str


# The margins allow for twilight, for a month's 15th day standing in for the month, and for rounding.
_CEILINGS = {
    "rs": Ceiling(("ra",), lambda ra: ra + 1, "above Ra, the radiation at the top of the atmosphere"),
    "sunshine": Ceiling(("day_length",), lambda hours: hours + 1, "longer than the day"),
    "tdew": Ceiling(("tmax", "tmean"), lambda t: t + 10, "far above the air's temperature"),
    "ea": Ceiling(
        ("tmax", "tmean"),
        lambda t: 1.5 * air.saturation_vapour_pressure(t.astype("float32")) + 0.3,
        "far above saturation",
    ),
}
_ORDERED_PAIRS = (("tmin", "tmax"), ("rhmin", "rhmax"))
_SAMPLE = 100_000


@dataclass
class _Screen:
    """The checks on one variable. Its arrays are `values`, `raw` (as given) and perhaps `term`."""

    name: str
    step: str
    declared: str | None
    ceiling: Ceiling | None

    def impossible(self, arrays: Arrays) -> Array:
        entry, values = quantity(self.name, self.step), arrays["values"]
        outside = (values < entry.low) | (values > entry.high)
        return outside | (values > self.ceiling.limit(arrays["term"])) if self.ceiling else outside

    def __call__(self, arrays: Arrays, lazy: bool) -> NDArray[Any]:
        bad = in_blocks(self.impossible, arrays, bool, threaded=not lazy)
        if self.name.startswith("rh"):
            self._refuse_fraction(arrays["values"])
        if bad.any():
            self._refuse_if_systematic(arrays, bad, lazy)
        return _warned(bad, self.name) if lazy else bad

    def _refuse_fraction(self, values: NDArray[Any]) -> None:
        highest = np.fmax.reduce(values, axis=None, initial=0)
        if 0 < highest <= 1.05 and (not self.declared or np.count_nonzero(values > 0) >= 10):
            raise InputError(
                f"{self.name} never exceeds {highest:g}%, so it is probably a fraction. "
                + _how_to_declare(self.name, "1")
            )

    def _refuse_if_systematic(self, arrays: Arrays, bad: NDArray[Any], lazy: bool) -> None:
        present = np.flatnonzero(~np.isnan(np.broadcast_to(arrays["values"], bad.shape)))
        count = np.count_nonzero(bad)
        most = count > present.size / 2
        if not most and count < max(10, present.size / 10):
            return
        picks = present[:: max(present.size // _SAMPLE, 1)]
        sample = {key: np.broadcast_to(array, bad.shape).flat[picks] for key, array in arrays.items()}
        unit = self._likely_unit(sample)
        if unit is None and (lazy or not most):
            return
        entry, worst = quantity(self.name, self.step), self.impossible(sample)
        typical = np.flatnonzero(worst)[np.argsort(sample["raw"][worst])[np.count_nonzero(worst) // 2]]
        value = sample["values"][typical]
        reason = f"outside {entry.low:g} to {entry.high:g} {entry.units}"
        if self.ceiling and value > self.ceiling.limit(sample["term"][typical]):
            reason = self.ceiling.reason
        given = f"declared as {self.declared}" if self.declared else f"with no unit (so {entry.units})"
        cure = (
            f"It is probably in {_PLAIN.get(unit, unit)}. {_how_to_declare(self.name, unit)}"
            if unit
            else "Check its unit, the latitude and the dates, and turn missing-value codes into NaN."
        )
        raise InputError(f"{self.name} = {sample['raw'][typical]:g}, {given}, is {reason}. {cure}")

    def _likely_unit(self, sample: Arrays) -> str | None:
        """A unit in which nearly all of the values are possible, and none of the faults is a lone code."""
        entry, raw = quantity(self.name, self.step), sample["raw"]
        faults = np.unique(raw[self.impossible(sample)])
        if faults.size == 1 and np.unique(raw).size > 2:
            return None
        for unit in (entry.units, *entry.usual_units):
            try:
                values = conversion(self.name, unit, self.step)(raw)
            except InputError:
                continue
            if np.mean(self.impossible({**sample, "values": values})) <= 0.02:
                return unit
        return None


_PLAIN = {"K": "kelvin (K)", "W m-2": "W/m² (W m-2)", "degC": "°C (degC)", "degF": "°F (degF)"}


def _how_to_declare(name: str, unit: str) -> str:
    return f"Declare that with units={{'{name}': '{unit}'}}, or --unit '{name}={unit}'."


def screen(climate: xr.Dataset, raw: Mapping[str, xr.Variable], declared: Mapping[str, str]) -> xr.Dataset:
    """The climate with impossible values blanked. `raw` holds the values before conversion of units."""
    climate, step, counts = climate.copy(), timing.step_of(climate), {}

    def blank(bad: xr.Variable, names: tuple[str, ...], fault: str) -> None:
        if not bad.chunks and (count := np.count_nonzero(bad.values)):
            counts[fault] = count
        if bad.chunks or fault in counts:
            for name in names:
                climate[name] = climate.variables[name].where(~bad)

    for name in (name for name in GLOSSARY if name in climate):
        arrays = {"values": climate.variables[name], "raw": raw[name]}
        term = _ceiling_term(climate, name, step)
        check = _Screen(name, step, declared.get(name), None if term is None else _CEILINGS[name])
        blank(in_chunks(check, arrays if term is None else arrays | {"term": term}, bool), (name,), name)
        for low, high in _ORDERED_PAIRS:
            if name == low and high in climate:
                pair = {key: climate.variables[key] for key in (low, high)}
                blank(
                    in_chunks(partial(_out_of_order, low, high), pair, bool), (low, high), f"{low} > {high}"
                )
    if counts:
        _warn_of(counts)
    return climate


def _ceiling_term(climate: xr.Dataset, name: str, step: str) -> xr.Variable | None:
    for term in _CEILINGS[name].terms if name in _CEILINGS else ():
        if term in climate:
            return climate.variables[term]
        if term not in GLOSSARY and step != "hour" and "lat" in climate.coords:
            return derive(climate, term).variable
    return None


def _out_of_order(low: str, high: str, arrays: Arrays, lazy: bool) -> NDArray[Any]:
    bad = in_blocks(lambda block: block[low] > block[high], arrays, bool, threaded=not lazy)
    if lazy:
        return _warned(bad, f"{low} > {high}")
    if bad.any() and np.count_nonzero(bad) > np.count_nonzero(arrays[low] <= arrays[high]):
        raise InputError(f"{low} is above {high} in most of the input. Are the two swapped?")
    return bad


def _warned(bad: NDArray[Any], fault: str) -> NDArray[Any]:
    if count := np.count_nonzero(bad):
        _warn_of({fault: count})
    return bad


def _warn_of(counts: Mapping[str, Any]) -> None:
    total = sum(counts.values())
    kinds = ", ".join(f"{fault}: {count}" for fault, count in counts.items())
    warn(f"{total} impossible value{'s' * int(total > 1)} set to NaN ({kinds}).")
