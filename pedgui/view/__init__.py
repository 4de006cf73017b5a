"""Draws a layout, people and maps, for the window, the video and the report alike."""
