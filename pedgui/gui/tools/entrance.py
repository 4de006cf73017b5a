"""Places entrances."""

from pedgui.gui.editing.figures import AREAS, Line
from pedgui.gui.tools.on_walls import OpeningTool


class EntranceTool(OpeningTool):
    name = "entrance"
    key = "N"
    summary = "Where people arrive during the run."
    figures = (Line(), *AREAS)
    presets = (("width", 2.0), ("rate", 1.0), ("count", 100))
