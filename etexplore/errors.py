"""How etexplore reports bad input."""

import importlib
import warnings
from collections.abc import Collection
from types import ModuleType

EXTRAS = {"dask": "dask distributed zarr", "gis": "rioxarray rasterio"}


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the cure."""


class InputWarning(UserWarning):
    """Part of the input was set aside or repaired. The message says what, and how much."""


def warn(message: str) -> None:
    """Issue an InputWarning."""
    warnings.warn(message, InputWarning, stacklevel=3)


def check_choice(kind: str, value: object, choices: Collection[object]) -> None:
    """Refuse a value that is not among the choices, and list them."""
    if value not in list(choices):
        raise InputError(f"Unknown {kind} {value!r}. Choose from: {', '.join(map(str, choices))}.")


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs etexplore's '{extra}' extra. Install it with: pip install {EXTRAS[extra]}"
        ) from None
