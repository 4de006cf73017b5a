"""A Vadere scenario, in the schema before or since release 2."""

import math
from collections.abc import Mapping
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_DURATION
from pedgui.base.text import decode, parse_json, read_bytes
from pedgui.importers.node import Node
from pedgui.importers.plan import Draft, Plan
from pedgui.importers.roles import Role
from pedgui.importers.vadere.spawning import spawning_of, walking_speed
from pedgui.importers.wkt import scaled
from pedgui.layout.elements import Crowd, Element, Exit, Measure, Obstacle, Room, Stair
from pedgui.layout.layout import Settings

_CONVERTED = {
    *("attributes", "obstacles", "measurementareas", "stairs", "targets", "absorbingareas"),
    *("sources", "dynamicelements", "attributespedestrian", "attributescar"),
}
_STANDING_ROOM = 0.25  # m, half the side of the square that stands for a single person


class VaderePlan(Plan):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._root = Node(parse_json(decode(read_bytes(path))))
        if not self._root.first("scenario", "vadere")["topography"]:
            raise InputError("This is no Vadere scenario: it lacks scenario.topography.")
        self.name = self._root["name"].text() or self.name

    def draft(self, scale: float, roles: Mapping[str, Role]) -> Draft:
        scenario = self._root.first("scenario", "vadere")
        draft = Draft(description=self._root["description"].text())
        _Topography(scenario["topography"], draft, scale).convert()
        simulation = scenario["attributesSimulation"]
        # Vadere's models walk at another pace, so its finish time must not cut the run short.
        finish = simulation["finishTime"].number(0.0, 0)
        draft.settings = Settings(
            duration=min(max(2 * finish, Settings().duration), MAX_DURATION),
            seed=int(simulation["fixedSeed"].number(1, -(2**64), 2**64)) % 2**32,
        )
        if model := scenario["mainModel"].text().rpartition(".")[2]:
            draft.skipped.append(f"The model {model} and its attributes. pedgui's own are used.")
        if any(info["stimuli"] for info in scenario.first("stimulusInfos", "eventInfos").members()):
            draft.skipped.append("The stimuli of the psychology layer.")
        return draft


class _Topography:
    def __init__(self, topography: Node, draft: Draft, scale: float) -> None:
        self._node = topography
        self._draft = draft
        self._scale = scale
        self._exits: dict[int, list[str]] = {}  # by the target's id
        self._targets = {_id(target): target for target in topography["targets"].members()}

    def convert(self) -> None:
        self._add_floor()
        for key, kind, word in (
            ("obstacles", Obstacle, "Obstacle"),
            ("measurementAreas", Measure, "Measurement area"),
        ):
            for item in self._node[key].members():
                self._add(kind, word, item)
        for stairs in self._node["stairs"].members():
            x, y = stairs["upwardDirection"].point() if stairs["upwardDirection"] else (1.0, 0.0)
            self._add(Stair, "Stairs", stairs, up=math.degrees(math.atan2(y, x)))
        sources = self._node["sources"].members()
        people = self._node["dynamicElements"].members()
        self._add_exits([_route(item) for item in (*sources, *people)])
        for source in sources:
            self._add_source(source)
        for person in people:
            self._add_person(person)
        for key, value in self._node.named().items():
            if key.strip().casefold() not in _CONVERTED and value:
                self._draft.skipped.append(
                    f"The scenario's {key}, for which there is no equivalent."
                )

    def _add_floor(self) -> None:
        attributes = self._node.need("attributes")
        bounds = _rectangle(attributes.need("bounds"))
        if attributes["bounded"].flag(True):
            border = attributes["boundingBoxWidth"].number(0.5, 0)
            bounds = bounds.buffer(-border, join_style="mitre")
        if bounds.area == 0:
            raise InputError("The bounds of the topography leave no floor.")
        self._draft.add(Room, "Floor", scaled(bounds, self._scale))

    def _add(self, kind: type[Element], word: str, item: Node, **keys: object) -> list[str]:
        name = word if _id(item) == -1 else f"{word} {_id(item)}"
        shapes = _areas(item.need("shape"))
        if not shapes:
            self._draft.skipped.append(f"{name}, which has no area.")
        return [self._draft.add(kind, name, scaled(s, self._scale), **keys) for s in shapes]

    def _add_exits(self, routes: list[list[int]]) -> None:
        """A Vadere target takes only those who are sent to it, at the end of their route."""
        final = {route[-1] for route in routes if route}
        on_the_way = {stop for route in routes for stop in route[:-1]} - final
        for target in self._node["targets"].members():
            number = _id(target)
            absorbs = target["absorber"]["enabled"].flag(target["absorbing"].flag(True))
            if number in on_the_way or (not absorbs and number not in final):
                self._draft.skipped.append(
                    f"Target {number}, a stop on the way. People go straight to their last one."
                )
                continue
            self._exits.setdefault(number, []).extend(self._add(Exit, "Target", target))
            if not absorbs:
                self._draft.warnings.append(
                    f"People stay at target {number} in Vadere; here they leave."
                )
            if target["waiter"]["enabled"].flag(False) or target["waitingTime"].number(0.0) > 0:
                self._draft.skipped.append(f"The waiting time at target {number}.")
        for area in self._node["absorbingAreas"].members():
            self._add(Exit, "Absorbing area", area)
            self._draft.warnings.append(
                "Absorbing areas became exits, which people with a target do not use."
            )

    def _exits_of(self, item: Node, name: str) -> list[str]:
        route = _route(item)
        if not route:
            self._draft.warnings.append(
                f"{name} has no target and would stand still in Vadere. Here any exit is used."
            )
            return []
        if route[-1] not in self._targets:
            known = ", ".join(map(str, self._targets)) or "none"
            raise InputError(f"{name} is sent to the unknown target {route[-1]}. Targets: {known}.")
        if len(route) > 1:
            stops = ", ".join(map(str, route[:-1]))
            self._draft.skipped.append(f"The stops of {name.lower()} on its way: target {stops}.")
        return self._exits[route[-1]]

    def _add_source(self, source: Node) -> None:
        name = f"Source {_id(source)}"
        if source["dynamicElementType"].text("PEDESTRIAN").upper() != "PEDESTRIAN":
            self._draft.skipped.append(f"{name}, which makes no pedestrians.")
            return
        own = source["spawner"]["eventElement"] or source["attributesPedestrian"]
        speed = walking_speed(own or self._node["attributesPedestrian"])
        shapes = _areas(source.need("shape"))
        if not shapes:
            raise InputError(f"{name} has no area for its people.")
        shape = scaled(max(shapes, key=lambda part: part.area), self._scale)
        exits = self._exits_of(source, name)
        for kind, keys in spawning_of(source, name, self._draft):
            self._draft.add(kind, name, shape, exits=exits, **speed, **keys)
        if any(share.number() > 0 for share in source["groupSizeDistribution"].members()[1:]):
            self._draft.skipped.append(f"The groups of {name.lower()}. Everyone walks alone.")

    def _add_person(self, person: Node) -> None:
        name = f"Person {_id(person['attributes'])}"
        if person["type"].text("PEDESTRIAN").upper() != "PEDESTRIAN":
            self._draft.skipped.append(f"A dynamic element of the type {person['type'].text()}.")
            return
        speed = walking_speed(person["attributes"])
        if person["freeFlowSpeed"]:
            speed = {"speed": person["freeFlowSpeed"].number(), "speed_sd": 0.0}
        place = scaled(shapely.Point(person.need("position").point()), self._scale)
        shape = place.buffer(_STANDING_ROOM, cap_style="square")
        self._draft.add(Crowd, name, shape, count=1, exits=self._exits_of(person, name), **speed)


def _id(item: Node) -> int:
    return item["id"].whole(-1, -(2**32), 2**32)


def _route(item: Node) -> list[int]:
    return [stop.whole(None, -(2**32), 2**32) for stop in item["targetIds"].members()]


def _rectangle(shape: Node) -> BaseGeometry:
    x, y = shape.point()
    return shapely.box(x, y, x + shape["width"].number(low=0), y + shape["height"].number(low=0))


def _areas(shape: Node) -> list[BaseGeometry]:
    match shape["type"].text().upper():
        case "POLYGON":
            return shape["points"].polygons()
        case "RECTANGLE":
            area = _rectangle(shape)
        case "CIRCLE":
            centre = shapely.Point((shape["center"] or shape).point())
            area = centre.buffer(shape["radius"].number(low=0))
        case _:
            raise shape["type"].wrong("RECTANGLE, POLYGON or CIRCLE")
    return [area] if area.area > 0 else []
