"""Counts, density, speed, flow and maps."""
