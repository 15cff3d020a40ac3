"""An exact engine in Numba. docs/engines.md derives the method."""
