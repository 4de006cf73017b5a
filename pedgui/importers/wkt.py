"""A floor given as WKT polygons."""

from collections.abc import Mapping
from pathlib import Path

import shapely

from pedgui.base.text import decode, read_bytes
from pedgui.importers.plan import Draft, Plan
from pedgui.importers.roles import Role
from pedgui.layout.elements import Room
from pedgui.layout.shapes import parse_wkt, parts


class WktPlan(Plan):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._floor = shapely.union_all(parts(parse_wkt(decode(read_bytes(path))), "Polygon"))

    def draft(self, scale: float, roles: Mapping[str, Role]) -> Draft:
        floor = shapely.transform(self._floor, lambda points: points * scale)
        return Draft([Room(shape=part) for part in parts(floor, "Polygon")])
