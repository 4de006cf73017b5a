"""Repeats, sweeps and validation cases."""
