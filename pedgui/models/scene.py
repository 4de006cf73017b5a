"""A layout resolved onto a grid: who starts where, and where they want to go."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
import shapely

from pedgui.grid.boundary_samples import BoundarySamples, sample_boundary
from pedgui.grid.grid import Grid
from pedgui.grid.links import in_sight
from pedgui.layout.checks import allowed_exits
from pedgui.layout.elements import Crowd, Entrance, Escalator, Exit, Incident, Passage, Source, Zone
from pedgui.layout.layout import Layout
from pedgui.layout.shapes import area_of, parts
from pedgui.models.destinations import Destinations
from pedgui.models.features import Feature
from pedgui.models.one_way import one_way_openings
from pedgui.models.terrain import USUAL_SPEED, build_terrain, slope_costs
from pedgui.navigation.conditions import Conditions
from pedgui.navigation.distance import Distances
from pedgui.navigation.network import Network
from pedgui.navigation.targets import Goal, Target

#: A sealed-off scrap of floor smaller than this, such as a hollow column, is no place for a crowd.
_POCKET = 2.0  # m²

Kept = TypeVar("Kept")


@dataclass(frozen=True)
class Group:
    """People who may use the same exits."""

    name: str
    exits: tuple[int, ...]  # places in `layout.of(Exit)`


@dataclass(frozen=True, eq=False)
class PlacedSource:
    """A crowd or an entrance on the grid."""

    element: Source
    group: int
    cells: np.ndarray
    shares: np.ndarray  # of its people that each cell stands for; they add up to 1
    area: float  # of the walkable part; 0 for a line
    count: int  # a crowd's size, or the arrivals within the run's duration
    boundary: BoundarySamples | None  # of an entrance that covers no floor
    profiles: dict[int, float]  # the share of each, by its place in `scene.profiles`

    def arrived(self, time: float) -> float:
        """How many have come to an entrance by `time`, as a steady stream or in bursts."""
        entrance = self.element
        assert isinstance(entrance, Entrance)
        if entrance.burst:
            return min(entrance.count_until(time + 1e-6), self.count)
        return float(min(max((time - entrance.start) * entrance.rate, 0), self.count))


class Scene:
    """The same for every seed, so runs may share it. Nothing changes it."""

    def __init__(self, layout: Layout, grid: Grid) -> None:
        self.layout = layout
        self.grid = grid
        self.exits = layout.of(Exit)
        self.incidents = layout.of(Incident)
        targets = {source.name: allowed_exits(layout, source) for source in layout.of(Source)}
        kinds = {exits: number for number, exits in enumerate(dict.fromkeys(targets.values()))}
        self.groups = tuple(Group(self._group_name(exits), exits) for exits in kinds)
        mixtures = [source.profiles(layout) for source in layout.of(Source)]
        #: Those that some source has.
        self.profiles = tuple({p.name: p for mixture in mixtures for p, _ in mixture}.values())
        self._kept: dict[tuple[Any, ...], Any] = {}
        #: (groups, exits): who may leave where. Nobody leaves a periodic corridor.
        self.may_leave = np.array(
            [np.isin(range(len(self.exits)), exits) & (grid.corridor is None) for exits in kinds]
        )
        self.crowds, self.entrances = (
            tuple(self._place_source(source, kinds[targets[source.name]]) for source in sources)
            for sources in (layout.of(Crowd), layout.of(Entrance))
        )
        self.sources = self.crowds + self.entrances
        self.destinations = Destinations(self)

    def kept(self, build: Callable[..., Kept], *arguments: Hashable) -> Kept:
        """`build(scene, *arguments)`, worked out once for all runs. Nobody may change it."""
        if (build, *arguments) not in self._kept:
            self._kept[build, *arguments] = build(self, *arguments)
        return cast(Kept, self._kept[build, *arguments])

    @cached_property
    def network(self) -> Network:
        """The ways through the building while everything is open."""
        grid = self.grid
        cost = (
            np.ones(grid.count) if grid.corridor else slope_costs(build_terrain(grid, USUAL_SPEED))
        )
        return Network(grid, Conditions.all_open(grid, cost, one_way_openings(grid, 0.0)))

    @cached_property
    def distances(self) -> Distances:
        """Solves plain walking distances, for the models that need them over the whole floor."""
        return Distances(self.grid)

    @cached_property
    def distance(self) -> np.ndarray:
        """(groups, cells): metres to the group's nearest exit, with every door open."""
        return np.array([self.distances.to_exits(group.exits) for group in self.groups])

    def has_way_out(self, group: int, cells: np.ndarray) -> np.ndarray:
        """Whether a group can reach an exit from each of some cells, with every door open."""
        return np.asarray(
            self.kept(_regions_with_way_out, group)[self.network.regions.of_cell[cells]]
        )

    @property
    def periodic_length(self) -> float:
        """The length of a periodic corridor; otherwise zero."""
        return self.grid.corridor.length if self.grid.corridor else 0.0

    @cached_property
    def head_count(self) -> int:
        """The crowds, and the arrivals within the run's duration."""
        return sum(source.count for source in self.crowds + self.entrances)

    @cached_property
    def last_arrival(self) -> float:
        """When the last person comes to an entrance. Infinite if that is after the run."""
        latest = 0.0
        for source in self.entrances:
            entrance = source.element
            assert isinstance(entrance, Entrance)
            if entrance.count_until(math.inf) > source.count:
                return math.inf
            if source.count:
                latest = max(latest, float(entrance.even_times(np.array(source.count - 1))))
        return latest

    def cells_around(self, incident: Incident, radius: float) -> np.ndarray:
        """The cells within `radius` of an incident that no wall hides from it."""
        grid = self.grid
        point = shapely.get_coordinates(grid.shape_of(incident))[0]
        cells = grid.cells_within(point, radius)
        # An incident on a stage or against a wall is seen from the nearest floor.
        seen_from = shapely.get_coordinates(
            shapely.shortest_line(grid.floor_of(incident.level), shapely.Point(point))
        )
        starts = np.broadcast_to(seen_from[0], (len(cells), 2))
        return np.asarray(cells[in_sight(self._lenient_area, starts, grid.centres[cells] + 1e-9)])

    def blocked_at(self, time: float) -> np.ndarray:
        """Which cells lie in the core of an incident that is going on."""
        blocked = np.zeros(self.grid.count, bool)
        for incident, core in self._cores:
            if incident.start <= time < (math.inf if incident.end is None else incident.end):
                blocked[core] = True
        return blocked

    def last_event(self, features: frozenset[Feature]) -> float:
        """The last time at which something opens, shuts, starts or stops, in seconds."""
        return self.kept(Scene._find_last_event, features)

    def _find_last_event(self, features: frozenset[Feature]) -> float:
        times = [t for i in self.layout.of(Incident) for t in (i.start, i.end)]
        times += [entrance.start for entrance in self.layout.of(Entrance)]
        if Feature.ZONES in features:
            times += [t for zone in self.layout.of(Zone) for t in (zone.start, zone.end)]
        times += [escalator.stops_at for escalator in self.layout.of(Escalator)]
        if Feature.SCHEDULES in features:
            times += [t for p in self.layout.of(Passage) for t in (p.opens_at, p.closes_at)]
        end = self.layout.simulation.duration
        return max((time for time in times if time is not None and time <= end), default=0.0)

    @cached_property
    def _lenient_area(self) -> shapely.Geometry:
        return self.grid.walkable_area.buffer(1e-6, join_style="mitre")

    @cached_property
    def _cores(self) -> list[tuple[Incident, np.ndarray]]:
        return [(i, self.cells_around(i, i.radius)) for i in self.layout.of(Incident)]

    def _group_name(self, exits: tuple[int, ...]) -> str:
        if len(exits) == len(self.exits):
            return "Any exit"
        return "To " + ", ".join(self.exits[number].name for number in exits)

    def _place_source(self, source: Source, group: int) -> PlacedSource:
        shape, floor = self.grid.shape_of(source), self.grid.floor_of(source.level)
        walkable, boundary = area_of(shape.intersection(floor)), None
        if walkable.area > 1e-6:
            walkable = self._without_pockets(walkable, floor, group)
            cells = self.grid.cells_in(walkable)
            if not len(cells):
                spots = shapely.get_coordinates(shapely.point_on_surface(walkable.geoms))
                cells = np.setdiff1d(self.grid.locate(spots), [-1])
            weights = self.grid.areas[cells]
        elif isinstance(source, Entrance):
            boundary = sample_boundary(shape, floor)
            under = self.grid.locate(boundary.points)
            cells, which = np.unique(under[under >= 0], return_inverse=True)
            weights = np.bincount(which, boundary.widths[under >= 0], len(cells))
        else:
            cells, weights = np.empty(0, int), np.empty(0)
        if isinstance(source, Entrance):
            count = int(min(source.count_until(self.layout.simulation.duration), 1e15))
        else:
            assert isinstance(source, Crowd)
            count = source.head_count(walkable.area)
        shares = weights / (weights.sum() or 1)
        profiles: dict[int, float] = defaultdict(float)
        for profile, share in source.profiles(self.layout):
            profiles[self.profiles.index(profile)] += share
        return PlacedSource(source, group, cells, shares, walkable.area, count, boundary, profiles)

    def _without_pockets(
        self, walkable: shapely.Geometry, floor: shapely.Geometry, group: int
    ) -> shapely.Geometry:
        scraps = [part for part in parts(floor, "Polygon") if part.area < _POCKET]
        if not scraps:
            return walkable
        cells = self.grid.locate(shapely.get_coordinates(shapely.point_on_surface(scraps)))
        sealed = np.array(scraps)[~self.has_way_out(group, cells)]
        rest = area_of(walkable.difference(shapely.union_all(shapely.buffer(sealed, 1e-6))))
        return rest if rest.area > 1e-6 else walkable


def _regions_with_way_out(scene: Scene, group: int) -> np.ndarray:
    return scene.network.reaches(Goal(Target.of_exits(scene.grid, scene.groups[group].exits)))
