"""The dashboard: `Dashboard().servable()` under `panel serve`, or `Dashboard()` in a notebook."""

from etexplore.dashboard.app import Dashboard

__all__ = ["Dashboard"]
