"""Places incidents."""

from pedgui.gui.editing.figures import Spot
from pedgui.gui.tools.sketching import ElementTool


class IncidentTool(ElementTool):
    name = "incident"
    key = "I"
    summary = "Something that passers-by stop to watch."
    figures = (Spot(),)
