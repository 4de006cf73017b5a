"""Draws counting lines and measuring areas."""

from pedgui.gui.editing.figures import AREAS, Line
from pedgui.gui.tools.sketching import ElementTool


class MeasureTool(ElementTool):
    name = "measure"
    key = "M"
    summary = "A counting line or a measuring area."
    figures = (Line(), *AREAS)
