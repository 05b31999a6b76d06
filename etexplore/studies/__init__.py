"""Three further studies, each with its errors at stations that were left out.

The parametric model (Tegos et al. 2017)
    fit_parametric, parametric_et, interpolate_parametric, parametric_baselines, parametric_residuals
Predicting the Hargreaves coefficient (Martí et al. 2015)
    hargreaves_table, fit_hargreaves, predict_left_out, hargreaves_errors, time_scale_errors
That coefficient by season and elevation (Haslinger and Bartsch 2016)
    monthly_hargreaves, fit_elevation, coefficient_by_elevation, hargreaves_by_elevation, elevation_errors,
    monthly_anomaly, radiation_slope
"""

from etexplore.studies.elevation import (
    coefficient_by_elevation,
    fit_elevation,
    hargreaves_by_elevation,
    monthly_anomaly,
    monthly_hargreaves,
    radiation_slope,
)
from etexplore.studies.errors import elevation_errors, hargreaves_errors, time_scale_errors
from etexplore.studies.parametric import (
    fit_parametric,
    interpolate_parametric,
    parametric_baselines,
    parametric_et,
    parametric_residuals,
)
from etexplore.studies.regression import fit_hargreaves, hargreaves_table, predict_left_out

__all__ = [
    "coefficient_by_elevation",
    "elevation_errors",
    "fit_elevation",
    "fit_hargreaves",
    "fit_parametric",
    "hargreaves_by_elevation",
    "hargreaves_errors",
    "hargreaves_table",
    "interpolate_parametric",
    "monthly_anomaly",
    "monthly_hargreaves",
    "parametric_baselines",
    "parametric_et",
    "parametric_residuals",
    "predict_left_out",
    "radiation_slope",
    "time_scale_errors",
]
