"""Draws crowds."""

from pedgui.gui.editing.figures import AREAS
from pedgui.gui.tools.sketching import ElementTool


class CrowdTool(ElementTool):
    name = "crowd"
    key = "C"
    summary = "People who are there at the start."
    figures = AREAS
    presets = (("density", 1.0),)
