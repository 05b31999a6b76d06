"""Methods driven by solar radiation. In mm/day."""

import numpy as np

from etexplore.physics import LATENT_HEAT, Array


def priestley_taylor(*, slope: Array, gamma: Array, energy: Array, a_pt: float = 1.26) -> Array:
    """Evaporation from a wet surface (Priestley and Taylor 1972). `energy` is Rn − G."""
    return a_pt * _equilibrium(slope, gamma, energy)


def makkink(*, slope: Array, gamma: Array, rs: Array, k: float = 0.61, offset: float = -0.12) -> Array:
    """Dutch grassland (Makkink 1957)."""
    return k * _equilibrium(slope, gamma, rs) + offset


def makkink_knmi(*, t: Array, rs: Array) -> Array:
    """The Dutch weather service's version, with its own sea-level Δ, γ and λ (de Bruin 1987)."""
    slope = 7.5 * 237.3 * 2.302585 * 6.107 * 10 ** (7.5 * t / (t + 237.3)) / (t + 237.3) ** 2  # hPa/°C
    return 0.65 * _equilibrium(slope, 0.646 + 0.0006 * t, rs, 2.501 - 0.00238 * t)


def fao24_radiation(*, slope: Array, gamma: Array, rs: Array, rh: Array, wind: Array) -> Array:
    """Doorenbos and Pruitt (1977), with the fit of Frevert et al. (1983) to their table."""
    u = np.minimum(wind, 10)  # the table ends here, and the fit turns down beyond it
    b = 1.066 - 0.0013 * rh + 0.045 * u - 0.0002 * rh * u - 3.15e-5 * rh**2 - 0.0011 * u**2
    return b * _equilibrium(slope, gamma, rs) - 0.3


def turc(*, t: Array, rs: Array, rh: Array) -> Array:
    """Turc (1961), raised for air drier than 50%. Zero at or below 0 °C."""
    warmth = np.maximum(t, 0)
    return 0.013 * warmth / (warmth + 15) * (23.88 * rs + 50) * (1 + np.maximum(50 - rh, 0) / 70)


def jensen_haise(*, t: Array, rs: Array, ct: float = 0.025, tx: float = -3.0) -> Array:
    """Irrigated fields of the western United States (Jensen and Haise 1963)."""
    return ct * (t - tx) * rs / LATENT_HEAT


def abtew(*, rs: Array, k: float = 0.53) -> Array:
    """Florida wetlands (Abtew 1996)."""
    return k * rs / LATENT_HEAT


def _equilibrium(slope: Array, gamma: Array, energy: Array, latent_heat: Array = LATENT_HEAT) -> Array:
    """What the energy would evaporate into saturated air."""
    return slope / (slope + gamma) * energy / latent_heat
