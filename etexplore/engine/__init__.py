"""Running plain NumPy formulas quickly on large arrays, in memory or on dask. It knows nothing of ET."""
