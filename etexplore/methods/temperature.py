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


def mcguinness_bordne(*, t: Array, ra: Array) -> Array:
    """Fitted to lysimeters in Ohio (McGuinness and Bordne 1972)."""
    return oudin(t=t, ra=ra, k1=68)


def oudin(*, t: Array, ra: Array, k1: float = 100.0, k2: float = 5.0) -> Array:
    """Made for rainfall-runoff models (Oudin et al. 2005)."""
    return ra / LATENT_HEAT * np.maximum(t + k2, 0) / k1


def hamon(*, t: Array, day_length: Array) -> Array:
    """From the length of the day and the vapour density of saturated air (Hamon 1961)."""
    vapour_density = 4.95 * np.exp(0.062 * t)  # g/m³
    return 0.1397 * (day_length / 12) ** 2 * vapour_density


def blaney_criddle(*, t: Array, day_length: Array, k: float = 1.0) -> Array:
    """Blaney and Criddle (1950). `k` is their coefficient for the crop."""
    share_of_daylight = 100 * day_length / (365 * 12)  # % of the year's
    return k * share_of_daylight * (0.46 * t + 8.13)


def baier_robertson(*, tmax: Array, td: Array, ra: Array) -> Array:
    """Canada (Baier and Robertson 1965). Their fit is in °F and cal/cm², and gives 0.094 mm units."""
    return 0.094 * (0.928 * (1.8 * tmax + 32) + 0.933 * 1.8 * td + 0.0486 * 23.9 * ra - 87.03)
