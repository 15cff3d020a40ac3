"""Numba, as the engines and the measures use it."""
