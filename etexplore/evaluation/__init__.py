"""Judging a method: scores, annual differences, climate classes and summaries by zone."""
