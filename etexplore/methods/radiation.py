"""Methods driven by solar radiation. In mm/day."""

from etexplore.physics import LATENT_HEAT, Array


def priestley_taylor(*, slope: Array, gamma: Array, energy: Array, a_pt: float = 1.26) -> Array:
    """Evaporation from a wet surface (Priestley and Taylor 1972). `energy` is Rn − G."""
    return a_pt / LATENT_HEAT * slope / (slope + gamma) * energy
