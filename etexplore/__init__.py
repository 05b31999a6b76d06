"""Reference evapotranspiration, and local coefficients for its simple formulas.

    weather ─as_climate→ climate ─estimate→ ET ─calibrate→ coefficients ─scores→ how good they are

Figures are in `etexplore.plots` and the app in `etexplore.dashboard`; neither is loaded until you import it.
"""

from etexplore import datasets
from etexplore._version import __version__
from etexplore.atlas import build_atlas
from etexplore.calibration.average import partial_weighted_average
from etexplore.calibration.coefficients import calibrate, coefficients, monthly_pair
from etexplore.climate import as_climate, stack_stations, to_daily, to_monthly, to_normals
from etexplore.errors import InputError, InputWarning
from etexplore.estimate import estimate, monthly_et, term
from etexplore.evaluation.classes import class_names
from etexplore.evaluation.differences import annual, dmad, mad_classes, mad_percent, nearer_method
from etexplore.evaluation.koppen import koppen, koppen_groups
from etexplore.evaluation.scores import scores
from etexplore.evaluation.zones import area_mean, shares, summarize
from etexplore.io.saved import open_atlas, open_saved, save
from etexplore.io.wmo import read_wmo
from etexplore.places import sample
from etexplore.validation.stations import compare_at_stations, validate

__all__ = [
    "InputError",
    "InputWarning",
    "__version__",
    "annual",
    "area_mean",
    "as_climate",
    "build_atlas",
    "calibrate",
    "class_names",
    "coefficients",
    "compare_at_stations",
    "datasets",
    "dmad",
    "estimate",
    "koppen",
    "koppen_groups",
    "mad_classes",
    "mad_percent",
    "monthly_et",
    "monthly_pair",
    "nearer_method",
    "open_atlas",
    "open_saved",
    "partial_weighted_average",
    "read_wmo",
    "sample",
    "save",
    "scores",
    "shares",
    "stack_stations",
    "summarize",
    "term",
    "to_daily",
    "to_monthly",
    "to_normals",
    "validate",
]
