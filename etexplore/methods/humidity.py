"""Methods driven by the dryness of the air. In mm/day."""

import numpy as np

from etexplore.physics import Array, air

_HAUDE_GRASS = np.array([0.22, 0.22, 0.22, 0.29, 0.29, 0.28, 0.26, 0.25, 0.23, 0.22, 0.22, 0.22])  # mm/hPa


def haude(*, tmax: Array, ea: Array, month: Array, lat: Array) -> Array:
    """Haude (1955), from the deficit at 14:00, for which Tmax stands in. At most 7 mm."""
    factor = _HAUDE_GRASS[np.asarray(month - 1 + 6 * (lat < 0)).astype(int) % 12]
    deficit = 10 * air.vapour_pressure_deficit(air.saturation_vapour_pressure(tmax), ea)
    return np.minimum(factor * deficit, 7)


def romanenko(*, t: Array, rh: Array) -> Array:
    """Romanenko (1961), whose formula gives a month of 30 days."""
    return 0.0018 * np.maximum(t + 25, 0) ** 2 * np.maximum(100 - rh, 0) / 30


def linacre(*, t: Array, tdew: Array, elevation: Array, lat: Array) -> Array:
    """Penman's formula for vegetation, reduced to temperatures (Linacre 1977)."""
    at_sea_level = t + 0.006 * elevation
    return (500 * at_sea_level / (100 - abs(lat)) + 15 * (t - tdew)) / (80 - t)
