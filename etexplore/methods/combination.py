"""Methods that combine the energy balance with the drying power of the air. In mm/day unless said."""

import numpy as np

from etexplore.physics import Array


def penman_monteith(
    *, slope: Array, gamma: Array, energy: Array, t: Array, wind: Array, vpd: Array, cn: Array, cd: Array
) -> Array:
    """The ASCE standardized equation (Allen et al. 2005, eq. 1). `energy` is Rn − G."""
    drying = gamma * cn / (t + 273) * wind * vpd
    return (0.408 * slope * energy + drying) / (slope + gamma * (1 + cd * wind))


def asce_short(*, slope: Array, gamma: Array, energy: Array, t: Array, wind: Array, vpd: Array) -> Array:
    """Clipped grass, 0.12 m high. The same as FAO-56 Penman-Monteith."""
    return penman_monteith(slope=slope, gamma=gamma, energy=energy, t=t, wind=wind, vpd=vpd, cn=900, cd=0.34)


def asce_tall(*, slope: Array, gamma: Array, energy: Array, t: Array, wind: Array, vpd: Array) -> Array:
    """Alfalfa, 0.5 m high."""
    return penman_monteith(slope=slope, gamma=gamma, energy=energy, t=t, wind=wind, vpd=vpd, cn=1600, cd=0.38)


def asce_short_hourly(*, slope: Array, gamma: Array, rn: Array, t: Array, wind: Array, vpd: Array) -> Array:
    """Clipped grass, in mm/hour. It is day while Rn is positive."""
    g, cd = np.where(rn > 0, 0.1, 0.5) * rn, np.where(rn > 0, 0.24, 0.96)
    return penman_monteith(slope=slope, gamma=gamma, energy=rn - g, t=t, wind=wind, vpd=vpd, cn=37, cd=cd)


def asce_tall_hourly(*, slope: Array, gamma: Array, rn: Array, t: Array, wind: Array, vpd: Array) -> Array:
    """Alfalfa, in mm/hour."""
    g, cd = np.where(rn > 0, 0.04, 0.2) * rn, np.where(rn > 0, 0.25, 1.7)
    return penman_monteith(slope=slope, gamma=gamma, energy=rn - g, t=t, wind=wind, vpd=vpd, cn=66, cd=cd)
