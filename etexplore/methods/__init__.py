"""The estimators: one short function each, and the table that names them."""

from etexplore.methods.table import CROPS, METHODS, Method, benchmark_for, get_method

__all__ = ["CROPS", "METHODS", "Method", "benchmark_for", "get_method"]
