"""Guesses the role of each layer, from its name and then from what it holds."""

from collections.abc import Callable, Iterable

import numpy as np
import shapely

from pedgui.importers.dxf.strokes import Strokes
from pedgui.importers.dxf.words import meaning_of
from pedgui.importers.roles import Role

_JUPEDSIM: dict[str, Role] = {
    "jps-walkablearea": "room",
    "jps-obstacles": "obstacle",
    "jps-exits": "exit",
    "jps-distributions": "crowd",
}
_ROLES: dict[str | None, Role] = {
    "exit": "exit",
    "door": "door",
    "stair": "stair",
    "crowd": "crowd",
    "obstacle": "obstacle",
    "wall": "wall",
    "barrier": "wall",
    "room": "room",
}


def guess_roles(
    layers: Iterable[str], strokes: Strokes, is_hidden: Callable[[str], bool]
) -> dict[str, Role]:
    roles: dict[str, Role] = dict.fromkeys(sorted(layers, key=str.casefold), "ignore")
    exact = {name: _JUPEDSIM[name.casefold()] for name in roles if name.casefold() in _JUPEDSIM}
    if "room" in exact.values():
        return roles | exact
    drawn = set(strokes.layers)
    meanings = {
        name: meaning_of(name)
        for name in roles
        if name in drawn and not is_hidden(name) and not name.casefold().startswith("jps-")
    }

    def shapes(*wanted: str | None) -> np.ndarray:
        return strokes.on(name for name in meanings if meanings[name] in wanted).shapes

    side = longer_side(shapes("wall", "barrier", "room", None))
    has_walls = longer_side(shapes("wall")) > 0.2 * side
    floor = shapes("room")
    if has_walls:
        has_floor = _box_area(floor) > 0.6 * _box_area(shapes("wall"))
    else:  # "Ground floor" may as well be the layer of that storey's walls
        closed = shapely.is_closed(floor) | (shapely.area(floor) > 0)
        has_floor = longer_side(floor) > 0.2 * side and closed.mean() > 0.5
    for name, meaning in meanings.items():
        if meaning is None or (meaning == "room" and not has_floor):
            # Without a layer named for them, the walls are wherever long lines are.
            long = max(map(longer_side, strokes.on([name]).shapes)) > 0.05 * side
            roles[name] = "wall" if long and not has_walls else "ignore"
        else:
            roles[name] = _ROLES.get(meaning, "ignore")
    return roles | exact


def longer_side(shapes: np.ndarray) -> float:
    return max(_extent(shapes))


def _box_area(shapes: np.ndarray) -> float:
    return float(np.prod(_extent(shapes)))


def _extent(shapes: np.ndarray) -> tuple[float, float]:
    left, bottom, right, top = shapely.total_bounds(shapes) if np.size(shapes) else (0,) * 4
    return float(right - left), float(top - bottom)
