"""Showing figures in Jupyter."""

import holoviews as hv


def setup() -> None:
    """Load the figures' JavaScript into the notebook, from the installed packages and not from the web."""
    hv.extension("bokeh", inline=True, logo=False)
