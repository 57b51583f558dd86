"""Grids, material tables, compiled kernels and steady states, all on SI arrays."""
