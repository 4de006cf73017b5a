"""Places doors."""

from pedgui.gui.editing.figures import Line
from pedgui.gui.tools.on_walls import OpeningTool


class DoorTool(OpeningTool):
    name = "door"
    key = "D"
    summary = "A way through a wall, between two floors."
    figures = (Line(),)
    presets = (("width", 0.9),)
