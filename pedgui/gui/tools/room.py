"""Draws rooms."""

from pedgui.gui.editing.figures import AREAS
from pedgui.gui.tools.sketching import ElementTool


class RoomTool(ElementTool):
    name = "room"
    key = "R"
    summary = "Floor that people can walk on."
    figures = AREAS
    presets = (("walled", True),)
