"""When a Vadere source makes people, how many, and how fast they walk."""

import math
from dataclasses import dataclass
from typing import Any

from scipy.stats import truncnorm

from pedgui.base.limits import MAX_PEOPLE
from pedgui.importers.node import Node
from pedgui.importers.plan import Draft
from pedgui.layout.elements import Crowd, Entrance, Source

Spawning = list[tuple[type[Source], dict[str, Any]]]


@dataclass(frozen=True)
class _Spawner:
    """The keys of both schemas under one set of names."""

    batch: int  # people at each event
    most: int | None
    start: float
    end: float
    family: str  # of the time between events, in lower case
    parameters: Node


def walking_speed(attributes: Node) -> dict[str, float]:
    """The mean and the standard deviation of Vadere's normal distribution, cut off at both ends."""
    if not attributes["speedDistributionMean"]:
        return {}
    mean = attributes["speedDistributionMean"].number(low=0, high=100)
    sd = attributes["speedDistributionStandardDeviation"].number(0.0, 0, 100)
    low = attributes["minimumSpeed"].number(0.0, 0, 100)
    high = attributes["maximumSpeed"].number(100.0, low, 1e6)
    if sd < 1e-6 or high - low < 1e-6 or not low - 5 * sd < mean < high + 5 * sd:
        return {"speed": min(max(mean, low), high), "speed_sd": 0.0}
    cut = truncnorm((low - mean) / sd, (high - mean) / sd, loc=mean, scale=sd)
    return {"speed": round(float(cut.mean()), 3), "speed_sd": round(float(cut.std()), 3)}


def spawning_of(source: Node, name: str, draft: Draft) -> Spawning:
    """The crowds and entrances that bring the same people at about the same times."""
    spawner = _read(source)
    if "timeseries" in spawner.family:
        return _time_series(spawner)
    once = "single" in spawner.family
    start = spawner.parameters["spawnTime"].number(spawner.start, 0) if once else spawner.start
    interval = math.inf if once or spawner.end <= start else _interval(spawner)
    if interval is None:
        draft.warnings.append(
            f"{name} is left out with all its people: its distribution "
            f"({spawner.family or 'none'}) has no equivalent. Draw an entrance in its place."
        )
        return []
    events = math.floor(max(spawner.end - start, 0) / interval + 1e-9) + 1
    total = events * spawner.batch
    if events > 1 and "constant" not in spawner.family:
        total = round((spawner.end - start) / interval * spawner.batch)
        draft.warnings.append(f"{name} makes people at random times. Here they come evenly.")
    elif events > 1 and spawner.batch > 1 and (spawner.most or total) > spawner.batch:
        draft.warnings.append(
            f"{name} makes {spawner.batch} people at a time. Here they come evenly."
        )
    total = total if spawner.most is None else min(total, spawner.most)
    if total <= spawner.batch and start == 0:
        return [(Crowd, {"count": total})]
    # A single, later batch comes in within a second.
    rate = spawner.batch / interval if total > spawner.batch else total
    count = total if total <= MAX_PEOPLE else None
    end = None if count is not None else min(spawner.end, 1e7)
    return [(Entrance, {"rate": rate, "start": start, "end": end, "count": count})]


def _read(source: Node) -> _Spawner:
    if new := source["spawner"]:
        batch, most = new["eventElementCount"], new["constraintsElementsMax"]
        start, end = new["constraintsTimeStart"], new["constraintsTimeEnd"]
        family, parameters = new["distribution"]["type"].text("constant"), new["distribution"]
    else:
        batch, most = source.need("spawnNumber"), source["maxSpawnNumberTotal"]
        start, end = source["startTime"], source["endTime"]
        family = source["interSpawnTimeDistribution"].text("constant")
        parameters = source["distributionParameters"] or source["spawnDelay"]
    if "timeseries" in family.casefold() and not batch:
        batch = Node(1)
    limit = most.whole(-1, -1, 2**31)
    return _Spawner(
        batch=batch.whole(),
        most=None if limit < 0 else limit,
        start=start.number(0.0, 0),
        end=min(end.number(0.0, 0, math.inf), 1e9),
        family=family.rpartition(".")[2].casefold().replace("_", ""),
        parameters=parameters,
    )


def _interval(spawner: _Spawner) -> float | None:
    """The mean time between events."""

    def value(key: str) -> float:
        node = spawner.parameters
        if isinstance(node.value, list) and node:  # before release 2, an unnamed list
            node = node.members()[0]
        elif isinstance(node.value, dict):
            node = node[key]
        return node.number(None, 1e-9, 1e9)

    if "constant" in spawner.family:
        return value("updateFrequency")
    if "poisson" in spawner.family:
        return 1 / value("numberPedsPerSecond")
    if "exponential" in spawner.family or "normal" in spawner.family:
        return value("mean")
    return None


def _time_series(spawner: _Spawner) -> Spawning:
    length = spawner.parameters["intervalLength"].number(None, 1e-3)
    left = MAX_PEOPLE if spawner.most is None else spawner.most
    spawning: Spawning = []
    for number, entry in enumerate(spawner.parameters["spawnsPerInterval"].members()):
        if count := min(entry.whole(), left):
            start = spawner.start + number * length
            keys = {"rate": entry.whole() / length, "start": start, "count": count}
            spawning.append((Entrance, keys))
            left -= count
    return spawning
