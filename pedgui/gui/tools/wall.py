"""Draws walls, as chains."""

from pedgui.gui.editing.figures import Chain
from pedgui.gui.tools.sketching import ElementTool


class WallTool(ElementTool):
    name = "wall"
    key = "W"
    summary = "A chain of walls."
    figures = (Chain(),)
    presets = (("thickness", 0.1),)
