"""Writes the elements' names on the plan, leaving out those that would collide."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import shapely
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from pedgui.layout.elements import Crowd, Element
from pedgui.view.painting import colour, draw_card, draw_text, text_width
from pedgui.view.theme import Theme
from pedgui.view.viewport import Bounds, Viewport

#: In order of their claim to space.
_NAMED = ("exit", "entrance", "incident", "measure", "crowd", "stair", "room", "obstacle", "door")
_PLAIN = ("stair", "room", "obstacle", "door")  # a generated name says nothing of these
_SIZE, _HEIGHT, _LONGEST = 11, 16.0, 170.0  # points
_MOST = 200
_MOST_NUDGED = 60  # in a picture with more names, there is no time to find each the best place
_NUDGES = np.array([(x, y) for x in (0, -1, 1) for y in (0, -1, 1, -2, 2)])


class Names:
    """`sides` holds a unit vector for each line: the side on which its name stands.

    The names of areas keep clear of `solids` if they can.
    """

    def __init__(
        self, elements: Sequence[Element], shapes: np.ndarray, sides: np.ndarray, solids: np.ndarray
    ) -> None:
        self._solids = shapely.STRtree(solids)
        chosen = [n for n, element in enumerate(elements) if _worth_naming(element)]
        if sum(element.kind == "room" for element in elements) == 1:  # it needs no telling apart
            chosen = [n for n in chosen if elements[n].kind != "room"]
        chosen.sort(key=lambda n: _NAMED.index(elements[n].kind))
        self._elements = [elements[n] for n in chosen]
        shapes, self._sides = shapes[chosen], sides[chosen] * (1, -1)
        self._shapes = shapes
        self._is_area = shapely.get_dimensions(shapes) == 2
        spots = shapely.centroid(shapes)
        hollow = self._is_area & shapely.is_valid(shapes)
        hollow[hollow] = ~shapely.contains(shapes[hollow], spots[hollow])
        spots[hollow] = shapely.point_on_surface(shapes[hollow])
        self._spots = shapely.bounds(spots)
        boxes = shapely.bounds(shapes)
        self._sizes = boxes[:, 2:] - boxes[:, :2]
        self._minor = np.array(
            [e.kind in _PLAIN or e.kind == "crowd" for e in self._elements], bool
        )

    def paint(self, painter: QPainter, view: Viewport, theme: Theme, crowds: bool) -> None:
        large = self._sizes.max(axis=1) * view.scale > 28
        shown = np.flatnonzero(view.sees(self._spots) & (large | ~self._minor))[:_MOST]
        taken: list[QRectF] = []
        for number in shown:
            element = self._elements[number]
            if element.kind == "crowd" and not crowds:
                continue
            text, bold = _caption(element), element.kind == "exit"
            outside = element.kind in ("exit", "entrance") and not self._is_area[number]
            width = min(text_width(text, _SIZE, bold), _LONGEST) + 8
            for place in self._places(number, view, width, len(shown) <= _MOST_NUDGED):
                if not any(place.intersects(other) for other in taken):
                    taken.append(place)
                    ink = (
                        theme.faint_text if element.kind in _PLAIN else getattr(theme, element.kind)
                    )
                    if element.kind != "obstacle" and not outside:
                        draw_card(painter, place, colour(theme.floor, 0.85), 4)
                    x, y = place.center().x(), place.center().y()
                    draw_text(painter, x, y, text, ink, _SIZE, align=0.5, bold=bold, room=_LONGEST)
                    break

    def margins(self, bounds: Bounds) -> np.ndarray:
        """The points needed beyond each of the bounds by the names that stand outside them."""
        margins = np.full(4, 12.0)
        near = np.abs(self._spots - bounds) < 0.06 * np.tile(np.subtract(bounds[2:], bounds[:2]), 2)
        facing = np.tile(self._sides, 2) * (-1, 1, 1, -1) > 0.5
        for number, edge in np.argwhere(near & facing)[:_MOST]:
            width = min(text_width(_caption(self._elements[number]), _SIZE, True), _LONGEST)
            margins[edge] = max(margins[edge], 20 + (_HEIGHT if edge % 2 else width + 12))
        return margins

    def _places(self, number: int, view: Viewport, width: float, nudge: bool) -> list[QRectF]:
        """Where a name may stand, best first."""
        size = np.array([width, _HEIGHT])
        corner = view.to_points(self._spots[number, :2]) - size / 2
        across, up = self._sizes[number] * view.scale
        kind = self._elements[number].kind
        if not self._is_area[number]:
            side = self._sides[number]
            gap = 17 if kind in ("exit", "entrance") else 5
            shifts = [side * (gap + np.abs(side) @ size / 2)]
        elif self._minor[number]:
            tried = _NUDGES[: None if nudge else 3] * (width * 0.6 + 4, _HEIGHT + 2)
            shifts = list(tried[(2 * np.abs(tried) + size - 4 < (across, up)).all(axis=1)])
            if nudge and shifts:
                low, high = (view.to_metres(corner + shifts + end) for end in (4, size - 4))
                boxes = shapely.box(*low.T, *high.T)
                if kind == "obstacle" and (shape := self._shapes[number]).is_valid:
                    shifts = list(compress(shifts, shapely.contains(shape, boxes)))
                else:
                    blocked = set(self._solids.query(boxes, "intersects")[0])
                    shifts = [
                        shifts[n] for n in sorted(range(len(boxes)), key=blocked.__contains__)
                    ]
        else:
            shifts = [np.array([0, sign * (up + _HEIGHT + 6) / 2]) for sign in (-1, 1)]
        corners = corner + np.reshape(shifts, (-1, 2))
        corners = np.clip(corners, 0, (view.width - width, view.height - _HEIGHT))
        return [QRectF(x, y, width, _HEIGHT) for x, y in corners.tolist()]


def _worth_naming(element: Element) -> bool:
    if element.kind in _PLAIN:
        kind, _, number = element.name.lower().partition(" ")
        return not (kind == element.kind and number.isdigit())
    return element.kind in _NAMED


def _caption(element: Element) -> str:
    if isinstance(element, Crowd) and element.count is not None:
        return f"{element.name} · {element.count:,}"
    if isinstance(element, Crowd) and element.density is not None:
        return f"{element.name} · {element.density:g}/m²"
    return element.name
