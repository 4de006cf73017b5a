"""The ways through a building under one set of conditions."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from pedgui.base.jit import lean_kernel
from pedgui.grid.grid import Grid
from pedgui.navigation.conditions import Closures, Conditions, find_closures
from pedgui.navigation.marching import Bounds, Front, Reached
from pedgui.navigation.portals import Regions, divide
from pedgui.navigation.targets import Goal, Mobility
from pedgui.navigation.triangles import LinkTriangles, build_triangles

_BEYOND = 1.5  # m; a doorway's field goes on behind it, as people look that far ahead
_UNKNOWN = -2


class ShortestWays(NamedTuple):
    """To one goal, from everywhere, with nobody in the way."""

    values: np.ndarray  # by cell: metres of level floor; infinite without a way
    inverse_cost: np.ndarray  # by cell
    first_portal: np.ndarray  # by cell; -1 where the way passes none
    remaining: np.ndarray  # by portal: the value just beyond it
    onward: np.ndarray  # by portal: the next one, or -1


class Network:
    """What it works out is kept, and never changed, so runs in several threads may share it."""

    def __init__(
        self,
        grid: Grid,
        conditions: Conditions,
        earlier: "Network | None" = None,
    ) -> None:
        self.grid, self.conditions = grid, conditions
        self.regions: Regions
        if earlier and np.array_equal(conditions.blocked, earlier.conditions.blocked):
            self.regions = earlier.regions
        else:
            self.regions = divide(grid, conditions.blocked)
        self._triangles: LinkTriangles | None = earlier._triangles if earlier else None
        self.cost = conditions.route_cost
        self._closures: dict[Mobility, Closures] = {}
        self._shortest: dict[Goal, ShortestWays] = {}

    def under(self, conditions: Conditions) -> "Network":
        """The same building under other conditions."""
        return Network(self.grid, conditions, self)

    def new_front(self) -> Front:
        """Scratch for solving fields in one thread."""
        if self._triangles is None:
            self._triangles = build_triangles(self.grid)
        return Front(self._triangles)

    @cached_property
    def inverse_cost(self) -> np.ndarray:
        """By cell: metres walked for each unit that a field falls."""
        return (1 / self.cost).astype(np.float32)

    @cached_property
    def region_cost(self) -> np.ndarray:
        """The mean cost of a metre in each region."""
        areas = self.regions.areas
        total = np.bincount(self.regions.of_cell, self.cost * self.grid.areas, len(areas))
        return np.asarray(total / np.maximum(areas, 1e-9))

    def closures(self, mobility: Mobility) -> Closures:
        """What people of a mobility may not take."""
        if mobility not in self._closures:
            self._closures[mobility] = find_closures(self.grid, self.conditions, mobility)
        return self._closures[mobility]

    def reaches(self, goal: Goal) -> np.ndarray:
        """By region: whether a way leads from it to the goal, also by lift. It solves no field."""
        portals, count = self.regions.portals, len(self.regions.areas)
        inner = (portals.end >= 0) & ~self.closures(goal.mobility).crossings[portals.crossing]
        ends = np.unique(self.regions.of_cell[self._seeds(goal)[0]])
        # Backwards, from one more node that stands for the target.
        pairs = [(portals.end[inner], portals.start[inner]), (np.full(len(ends), count), ends)]
        for shaft in self.grid.shafts:
            served = self.regions.of_cell[[landing.cells[0] for landing in shaft.landings]]
            pairs.append((served, np.roll(served, 1)))
        edges = tuple(np.concatenate(column) for column in zip(*pairs, strict=True))
        graph = coo_array((np.ones(len(edges[0])), edges), (count + 1, count + 1)).tocsr()
        return np.isin(np.arange(count), breadth_first_order(graph, count)[0])

    def shortest_ways(self, goal: Goal) -> ShortestWays:
        """The field of a goal over the whole grid, and the portals that it leads through."""
        if goal not in self._shortest:
            self._shortest[goal] = self._solve(goal)
        return self._shortest[goal]

    def to_doorway(
        self, front: Front, doorway: int, mobility: Mobility, cost: np.ndarray, limits: Bounds
    ) -> Reached:
        """A field to a doorway within its region. It is zero just beyond, then negative."""
        regions, closures = self.regions, self.closures(mobility)
        links = np.arange(*regions.links.first[doorway : doorway + 2])
        region = int(regions.of_cell[regions.links.cell[links[0]]])
        links = links[~closures.crossings[regions.links.crossing[links]]]
        # A cell at a jamb may have one link onward, which for most people is the wrong way.
        is_roomy = self._is_roomy(regions.links.beyond[links])
        links = links[is_roomy] if is_roomy.any() else links
        cells, beyond = regions.links.cell[links], regions.links.beyond[links]
        bounds = limits._replace(closed=closures.bounds.closed, region=regions.of_cell, only=region)
        # At an exit that covers a cell there is no way left, but zero would mean "beyond".
        lengths = np.maximum(regions.links.length[links], 1e-3)
        before = front.spread(cells, lengths * cost[cells], cost, bounds)
        beyond = beyond[beyond >= 0]
        if not len(beyond):
            return before
        bounds = Bounds(region=regions.of_cell, never=region, reach=_BEYOND)
        behind = front.spread(beyond, np.zeros(len(beyond)), self.cost, bounds)
        kept = self._is_roomy(behind.cells) | ~is_roomy.any()
        return Reached(
            np.append(before.cells, behind.cells[kept]),
            np.append(before.values, -behind.values[kept]),
            before.reach,
        )

    def to_target(self, front: Front, goal: Goal, cost: np.ndarray) -> Reached:
        """A field to a goal over the whole grid, for a cost of one's own."""
        cells, distances, _ = self._seeds(goal)
        bounds = self.closures(goal.mobility).bounds
        return front.spread(cells, distances * cost[cells], cost, bounds)

    def _is_roomy(self, cells: np.ndarray) -> np.ndarray:
        """Whether each cell has more than two links. So has the outside, -1."""
        return np.asarray(((self.grid.neighbours[cells] >= 0).sum(axis=1) > 2) | (cells < 0))

    def _seeds(self, goal: Goal) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The target's cells that can be used, their distances, and their portals or -1."""
        target, portal = goal.target, np.full(len(goal.target.cells), -1, np.int32)
        usable = ~np.isin(target.cells, self.conditions.blocked)
        if len(target.exit_links):
            crossing = self.grid.link_openings.of_exit_link[target.exit_links]
            usable &= ~self.closures(goal.mobility).crossings[crossing]
            portal = self.regions.portal_of_crossing[crossing]
        return target.cells[usable], target.distances[usable], portal[usable]

    def _solve(self, goal: Goal) -> ShortestWays:
        grid, regions = self.grid, self.regions
        reached = self.to_target(self.new_front(), goal, self.cost)
        values = np.full(grid.count, np.inf, np.float32)
        values[reached.cells] = reached.values

        cells, distances, exit_portals = self._seeds(goal)
        first_portal = np.full(grid.count, _UNKNOWN, np.int32)
        order = np.argsort(-distances, kind="stable")  # of a cell's exits, the nearest stays
        own = order[distances[order] * self.cost[cells[order]] <= values[cells[order]] + 1e-3]
        first_portal[cells[own]] = exit_portals[own]
        _follow_downhill(
            reached.cells,
            values,
            grid.open_neighbours,
            grid.link_lengths,
            self.closures(goal.mobility).links,
            grid.link_openings.of_link,
            regions.portal_of_crossing,
            first_portal,
        )
        np.maximum(first_portal, -1, out=first_portal)

        # From its lowest cell, so that `remaining` falls from portal to portal and no way loops.
        links, count = regions.links, len(regions.portals.start)
        remaining, onward = np.full(count, np.inf), np.full(count, -1, np.int32)
        inner = np.flatnonzero(links.beyond >= 0)
        inner = inner[np.argsort(-values[links.beyond[inner]], kind="stable")]
        remaining[links.portal[inner]] = values[links.beyond[inner]]
        onward[links.portal[inner]] = first_portal[links.beyond[inner]]
        remaining[exit_portals[exit_portals >= 0]] = 0
        return ShortestWays(values, self.inverse_cost, first_portal, remaining, onward)


@lean_kernel
def _follow_downhill(
    lowest_first: np.ndarray,
    values: np.ndarray,
    neighbours: np.ndarray,
    lengths: np.ndarray,
    closed: np.ndarray,
    crossings: np.ndarray,
    portal_of_crossing: np.ndarray,
    first_portal: np.ndarray,
) -> None:
    for cell in lowest_first:
        if first_portal[cell] != _UNKNOWN:
            continue
        steepest = 0.0
        for slot in range(neighbours.shape[1]):
            other = neighbours[cell, slot]
            if other >= 0 and not np.int64(closed[cell]) >> slot & 1:
                slope = (values[cell] - values[other]) / lengths[cell, slot]
                if slope > steepest:
                    steepest, portal = slope, portal_of_crossing[crossings[cell, slot]]
                    first_portal[cell] = portal if portal >= 0 else first_portal[other]
