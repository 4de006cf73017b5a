"""A scenario of the JuPedSim web application: config.json with geometry.wkt."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from shapely.geometry.base import BaseGeometry

from pedgui.base.errors import InputError, suggest
from pedgui.base.limits import MAX_DURATION
from pedgui.base.text import decode, parse_json
from pedgui.importers.jupedsim.files import read_scenario
from pedgui.importers.jupedsim.people import batches_of, delay_of, walking_speed
from pedgui.importers.node import Node
from pedgui.importers.plan import Draft, Plan
from pedgui.importers.roles import Role
from pedgui.importers.wkt import WktFloor, scaled
from pedgui.layout.elements import Crowd, Exit, Obstacle, Stair
from pedgui.layout.layout import Settings

_CONVERTED = {
    *("config", "project_version", "exits", "distributions", "zones", "obstacles"),
    *("journeys", "journeys_v2", "transitions"),
}
#: The `Stair` keys that make it plain slow floor: the same both ways, with no capacity of its own.
_NO_CAPACITY = {"flow_up": 5.0, "flow_down": 5.0}


class WebPlan(Plan):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        config, geometry = read_scenario(path)
        if path.is_dir() or path.name.casefold() == "config.json":
            self.name = (path if path.is_dir() else path.parent).resolve().name
        self._config = Node(parse_json(decode(config)))
        if not (self._config["exits"] or self._config["distributions"]):
            raise InputError("This is no JuPedSim scenario: it has no exits and no distributions.")
        try:
            self._floor = WktFloor(decode(geometry))
        except InputError as error:
            raise InputError(f"geometry.wkt: {error}") from None

    def draft(self, scale: float, roles: Mapping[str, Role]) -> Draft:
        draft = Draft()
        self._floor.add_to(draft, scale)
        _Stages(self._config, scaled(self._floor.area, scale), draft, scale).convert()
        settings = self._config["config"]["simulation_settings"]
        # JuPedSim's models walk at another pace, so its time limit must not cut the run short.
        limit = settings["simulationParams"]["max_simulation_time"].number(0.0, 0)
        draft.settings = Settings(
            duration=min(max(2 * limit, Settings().duration), MAX_DURATION),
            seed=int(settings["baseSeed"].number(1)) % 2**32,
        )
        if model := settings["simulationParams"]["model_type"].text():
            draft.skipped.append(
                f"The {model}, its parameters and body radii. pedgui's own are used."
            )
        for key, value in self._config.named().items():
            if key.strip().casefold() not in _CONVERTED and value:
                draft.skipped.append(f"The scenario's {key}, for which there is no equivalent.")
        return draft


class _Stages:
    def __init__(self, config: Node, floor: BaseGeometry, draft: Draft, scale: float) -> None:
        self._config = config
        self._floor = floor
        self._draft = draft
        self._scale = scale
        self._exits: dict[str, str] = {}  # the element's name by the stage's id

    def convert(self) -> None:
        for key, obstacle in self._config["obstacles"].named().items():
            self._draft.add(Obstacle, key, self._shape(obstacle))
        for key, stage in self._config["exits"].named().items():
            name = self._draft.add(Exit, stage["name"].text() or key, self._shape(stage))
            self._exits[key.strip().casefold()] = name
            if stage["enable_throughput_throttling"].flag(False):
                self._draft.warnings.append(
                    f"The throughput limit of '{name}' is left out. Its width sets its capacity."
                )
        for key, zone in self._config["zones"].named().items():
            self._add_zone(zone["name"].text() or key, zone)
        for key, start in self._config["distributions"].named().items():
            self._add_start(key, start)

    def _shape(self, stage: Node) -> BaseGeometry:
        polygons = stage.need("coordinates").polygons()
        if len(polygons) != 1:
            raise stage["coordinates"].wrong("the outline of an area that does not cross itself")
        return scaled(polygons[0], self._scale)

    def _add_zone(self, name: str, zone: Node) -> None:
        factor = zone["speed_factor"].number(1.0, 0)
        if 0.05 <= factor < 1:
            factors = {"speed_factor_up": factor, "speed_factor_down": factor}
            self._draft.add(Stair, name, self._shape(zone), **factors, **_NO_CAPACITY)
            self._draft.warnings.append(
                f"The zone '{name}' became a stair that slows people to {factor:g} of their speed."
            )
        elif factor != 1:
            self._draft.skipped.append(f"The zone '{name}' with its speed factor of {factor:g}.")

    def _add_start(self, key: str, start: Node) -> None:
        name, shape = start["name"].text() or key, self._shape(start)
        parameters = start.need("parameters")
        if isinstance(parameters.value, str):
            parameters = Node(parse_json(parameters.value), parameters.place)
        keys = walking_speed(parameters)
        delay = delay_of(parameters, name, self._draft)
        shares = self._shares(key, start)
        area = shape.intersection(self._floor).area
        for kind, size in batches_of(parameters, area, name, self._draft):
            for exits, count in _apportioned(size["count"], shares).items():
                part = {**size, "count": count}
                if kind is Crowd:
                    part["delay"] = delay
                else:
                    part["rate"] = size["rate"] * count / max(size["count"], 1)
                self._draft.add(kind, name, shape, exits=exits, **keys, **part)
        for other in ("population", "agent_profiles", "premovement_offset_s"):
            if parameters[other]:
                self._draft.warnings.append(f"The {other} of '{name}' is left out.")

    def _shares(self, key: str, start: Node) -> Mapping[tuple[str, ...], float]:
        """The weight of each set of exits. The empty set stands for the nearest exit."""
        shares: Counter[tuple[str, ...]] = Counter()
        journeys = self._config["journeys_v2"].named()
        for choice in start["journey_weights"].members():
            wanted = choice["journey_id"].text()
            found = [node for id_, node in journeys.items() if id_.casefold() == wanted.casefold()]
            if not found:
                raise InputError(
                    f"'{key}' takes the unknown journey '{wanted}'. {suggest(wanted, journeys)}"
                )
            weight = round(1e6 * choice["weight"].number(100.0, 0))
            shares[self._ends(found[0]["sequence"])] += weight
        if not shares.total():
            for journey in self._config["journeys"].named().values():
                stages = journey["stages"]
                if key.casefold() in (stage.text().casefold() for stage in stages.members()):
                    shares[self._ends(stages)] += 1
        return +shares or {(): 1}

    def _ends(self, stages: Node) -> tuple[str, ...]:
        ids = [stage.text() for stage in stages.members()]
        exits = tuple(self._exits[id_.casefold()] for id_ in ids if id_.casefold() in self._exits)
        for id_ in ids:
            if "exit" in id_.casefold() and id_.casefold() not in self._exits:
                known = suggest(id_, self._config["exits"].named())
                raise InputError(f"{stages.place} names the unknown exit '{id_}'. {known}")
        return exits


def _apportioned(
    total: int, weights: Mapping[tuple[str, ...], float]
) -> dict[tuple[str, ...], int]:
    """Whole numbers that add up to `total`, by the largest remainders."""
    exact = {key: total * weight / sum(weights.values()) for key, weight in weights.items()}
    counts = {key: int(share) for key, share in exact.items()}
    for key in sorted(exact, key=lambda k: counts[k] - exact[k])[: total - sum(counts.values())]:
        counts[key] += 1
    return {key: count for key, count in counts.items() if count}
