"""Sun, air and radiation as plain array formulas, in the glossary's units.

Equation numbers are those of FAO Irrigation and Drainage Paper 56 (Allen et al. 1998), "FAO-56",
and of the ASCE standardized reference evapotranspiration report (Allen et al. 2005), "ASCE".
"""

from typing import Any, TypeAlias

Array: TypeAlias = Any
"""A number, a NumPy array or an xarray object."""

LATENT_HEAT = 2.45
"""Energy to evaporate 1 mm of water from 1 m², in MJ."""
