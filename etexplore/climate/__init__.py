"""Weather under one glossary: names, units, checks, time steps and derived inputs."""

from etexplore.climate.aggregate import stack_stations, to_daily, to_monthly, to_normals
from etexplore.climate.build import as_climate

__all__ = ["as_climate", "stack_stations", "to_daily", "to_monthly", "to_normals"]
