"""Places exits."""

from pedgui.gui.editing.figures import AREAS, Line
from pedgui.gui.tools.on_walls import OpeningTool


class ExitTool(OpeningTool):
    name = "exit"
    key = "E"
    summary = "Where people leave."
    figures = (Line(), *AREAS)
    presets = (("width", 1.2),)
