"""Scenarios of Vadere."""
