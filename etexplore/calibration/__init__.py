"""Local coefficients for the simple methods."""
