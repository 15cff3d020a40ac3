"""Figures. They read tables and compute no science."""
