"""The table of methods. A row here makes a formula known to `estimate`, `calibrate` and the command line."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from etexplore.errors import check_choice
from etexplore.methods import combination, radiation, temperature
from etexplore.physics import Array

Formula = Callable[..., Array]


@dataclass(frozen=True)
class Method:
    """An estimator. Its formula's required arguments name what it needs; the rest are its parameters."""

    formula: Formula
    title: str
    source: str
    coefficient: str | None = None  # the parameter that multiplies the whole formula, if it has one
    hourly: Formula | None = None
    daily: bool = True
    quantity: str = "et"  # or "rs"

    @property
    def name(self) -> str:
        return self.formula.__name__

    @property
    def steps(self) -> tuple[str, ...]:
        """The time steps at which the method is defined."""
        return ("hour",) * bool(self.hourly) + ("day",) * self.daily + ("month",)

    @property
    def parameters(self) -> dict[str, float]:
        """The constants that a caller may replace, with their standard values."""
        arguments = inspect.signature(self.formula).parameters.values()
        return {a.name: a.default for a in arguments if a.default is not a.empty}

    @property
    def standard(self) -> float:
        """The standard coefficient. A method that has none is calibrated by a plain factor, standard 1."""
        return self.parameters[self.coefficient] if self.coefficient else 1.0


_ASCE = "Allen et al. 2005"
_ROWS = [
    Method(combination.asce_short, "ASCE short (grass)", _ASCE, hourly=combination.asce_short_hourly),
    Method(combination.asce_tall, "ASCE tall (alfalfa)", _ASCE, hourly=combination.asce_tall_hourly),
    Method(radiation.priestley_taylor, "Priestley-Taylor", "Priestley and Taylor 1972", "a_pt"),
    Method(temperature.hargreaves_samani, "Hargreaves-Samani", "Hargreaves and Samani 1985", "c_hs"),
    Method(temperature.thornthwaite, "Thornthwaite", "Thornthwaite 1948", "c_th", daily=False),
    Method(
        temperature.hargreaves_radiation,
        "Hargreaves radiation",
        "Hargreaves and Samani 1982",
        "k_rs",
        quantity="rs",
    ),
]
METHODS = {method.name: method for method in _ROWS}
CROPS = {"short": "asce_short", "tall": "asce_tall"}


def get_method(name: str) -> Method:
    """The table's row for a method."""
    check_choice("method", name, METHODS)
    return METHODS[name]


def benchmark_for(crop: str) -> str:
    """The name of the ASCE method for a reference crop."""
    check_choice("crop", crop, CROPS)
    return CROPS[crop]
