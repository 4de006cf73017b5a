"""The tools, in the groups and the order of the tool bar."""

from pedgui.gui.tools.crowd import CrowdTool
from pedgui.gui.tools.door import DoorTool
from pedgui.gui.tools.entrance import EntranceTool
from pedgui.gui.tools.exit import ExitTool
from pedgui.gui.tools.incident import IncidentTool
from pedgui.gui.tools.measure import MeasureTool
from pedgui.gui.tools.obstacle import ObstacleTool
from pedgui.gui.tools.room import RoomTool
from pedgui.gui.tools.ruler import RulerTool
from pedgui.gui.tools.select import SelectTool
from pedgui.gui.tools.stair import StairTool
from pedgui.gui.tools.tool import Tool
from pedgui.gui.tools.wall import WallTool

TOOL_GROUPS: tuple[tuple[type[Tool], ...], ...] = (
    (SelectTool,),
    (RoomTool, WallTool, ObstacleTool, DoorTool, StairTool),
    (ExitTool, CrowdTool, EntranceTool, IncidentTool),
    (MeasureTool, RulerTool),
)
