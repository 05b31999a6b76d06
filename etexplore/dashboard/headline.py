"""The few numbers above the tabs."""

import numpy as np

import etexplore as ex
from etexplore.dashboard import text
from etexplore.dashboard.results import Results
from etexplore.validation.stations import rmse_pair


def headline(results: Results) -> str:
    coefficient, comparison = results.coefficient, results.comparison
    mean = float(ex.area_mean(coefficient))
    covered = float(ex.area_mean(coefficient.notnull().where(results.sources.mask(results.region))))
    entries = [
        (
            _shown(mean, "#.3g"),
            f"mean {coefficient.attrs['symbol']}; the standard is {coefficient.attrs['standard']:g}",
        ),
        (_shown(covered, ".1%"), "of the land has a coefficient"),
    ]
    if count := int(comparison["reference"].notnull().any("month").sum()):
        before, after = rmse_pair(comparison)
        entries += [
            (f"{before:.1f} → {after:.1f}", "RMSE in mm/month, standard → calibrated"),
            (
                f"{abs(1 - after / before):.0%} {'less' if after <= before else 'more'}",
                f"error at {count} stations",
            ),
        ]
    else:
        entries.append(("–", "no station lies in this climate or region"))
    return text.numbers(entries)


def _shown(value: float, form: str) -> str:
    return "–" if np.isnan(value) else format(value, form)
