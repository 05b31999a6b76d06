"""Testing coefficients against stations that had no part in making them."""
