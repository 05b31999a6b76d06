"""Methods driven by air temperature. In mm/day unless said."""

import numpy as np

from etexplore.physics import LATENT_HEAT, Array


def hargreaves_samani(*, t: Array, td: Array, ra: Array, c_hs: float = 0.0023) -> Array:
    """The daily range of temperature stands in for sunshine (Hargreaves and Samani 1985)."""
    return c_hs / LATENT_HEAT * ra * np.maximum(t + 17.8, 0) * np.sqrt(td)


def hargreaves_radiation(*, td: Array, ra: Array, k_rs: float = 0.17) -> Array:
    """Solar radiation in MJ m⁻² d⁻¹: clear days have a wide range of temperature (FAO-56 eq. 50)."""
    return k_rs * ra * np.sqrt(td)


def thornthwaite(*, t: Array, heat_index: Array, day_length: Array, c_th: float = 1.0) -> Array:
    """Thornthwaite (1948), as the month's daily mean. Zero where no mean month is above 0 °C."""
    j = heat_index
    exponent = 6.75e-7 * j**3 - 7.71e-5 * j**2 + 1.79e-2 * j + 0.492
    warmth = 10 * np.maximum(t, 0) / np.where(j == 0, np.inf, j)
    return c_th * 16 * warmth**exponent * (day_length / 12) / 30


def heat_of_month(t: Array) -> Array:
    """A mean month's share of Thornthwaite's heat index."""
    return (np.maximum(t, 0) / 5) ** 1.514
