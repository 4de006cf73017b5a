"""Plays a run on the canvas, with its timeline, panels and exports."""
