"""One run's navigation: it gives each person a field to walk down, and keeps it up to date."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import unsigned
from pedgui.base.jit import lean_kernel
from pedgui.navigation.choosing import Choosers
from pedgui.navigation.conditions import Conditions
from pedgui.navigation.crowding import CrowdCosts
from pedgui.navigation.doorways import DoorwayFields
from pedgui.navigation.fields import NO_FIELD, FieldStore
from pedgui.navigation.marching import Bounds
from pedgui.navigation.network import Network
from pedgui.navigation.paths import Graph
from pedgui.navigation.planner import Planner
from pedgui.navigation.portals import Portals
from pedgui.navigation.routes import NO_GOAL, SHORTEST, Routes
from pedgui.navigation.steering import Steering, groups_of
from pedgui.navigation.targets import Goal

_INTERVAL = 2.0  # s between renewals
_PORTALS_A_SECOND = 6  # on the mean route: long routes change slowly, and are renewed less often
_FURTHEST = 300.0  # m that a field to a spot is solved, in search of someone who is cut off


class Travellers(NamedTuple):
    """What routes depend on, by person. The model keeps it up to date."""

    cell: np.ndarray
    goal: np.ndarray
    free_speed: np.ndarray  # m/s
    starts_at: np.ndarray  # s
    avoids_queues: np.ndarray


class Router:
    """`headways` is (openings, 2): the seconds that a person is reckoned to take, each way."""

    def __init__(
        self,
        network: Network,
        goals: Sequence[Goal],
        people: Travellers,
        headways: np.ndarray,
        crowd_costs: CrowdCosts,
    ) -> None:
        self._all_open, self._goals, self._people = network, goals, people
        self._headways, self._crowd_costs = headways, crowd_costs
        self._mobilities = list(dict.fromkeys(goal.mobility for goal in goals))
        self._front = network.new_front()
        count = len(people.cell)
        self._choosers = Choosers(
            cell=people.cell,
            last_cell=people.cell.copy(),
            free_speed=people.free_speed,
            delay=np.zeros(count),
            changes=np.zeros(count, np.int32),
            next_portal=np.full(count, -1, np.int32),
            length=np.zeros(count),
            lost=np.zeros(count),
            gain=np.zeros(count),
            wanted=np.zeros(count, np.int32),
        )
        self._start_afresh(network)

    def _start_afresh(self, network: Network) -> None:
        goals, grid, portals = self._goals, network.grid, network.regions.portals
        self._network, self._due = network, -np.inf
        self._is_bent = self._has_detours = False
        self._choosers.changes[:] = 0
        self.store = store = FieldStore((len(goals) + 1) * (grid.count + 1))
        shortest = [network.shortest_ways(goal) for goal in goals]
        goal_field = open_field = [store.put_whole(NO_FIELD, *ways[:2]) for ways in shortest]
        if network is not self._all_open:
            open_ways = map(self._all_open.shortest_ways, goals)
            open_field = [store.put_whole(NO_FIELD, *ways[:2]) for ways in open_ways]
        closures = [network.closures(mobility) for mobility in self._mobilities]
        awaited = grid.shut_crossings(network.conditions.awaited)[portals.crossing]
        #: (mobilities, cells): a bit for each slot that may not be taken.
        self.closed_links = np.array([closed.links for closed in closures])
        self.some_closed = bool(self.closed_links.any())
        self._graph = Graph(
            portals=portals,
            centres=grid.centres,
            region=network.regions.of_cell,
            region_cost=network.region_cost,
            first_portal=np.array([ways.first_portal for ways in shortest]),
            remaining=np.array([ways.remaining for ways in shortest]),
            onward=np.array([ways.onward for ways in shortest]),
            may_choose=np.array([~(c.crossings[portals.crossing] | awaited) for c in closures]),
        )
        tools = network, store, self._front, self._mobilities
        self._doorways = DoorwayFields(*tools, network.cost)
        self._steering = Steering(*tools, self._crowd_costs)
        self._planner = Planner(network, self._graph, store, self._doorways, self._headways)
        count = len(self._people.cell)
        self.routes = Routes(
            goal=self._people.goal,
            next_goal=np.full(count, NO_GOAL, np.int32),
            portal=np.full(count, SHORTEST, np.int32),
            rest=np.full(count, SHORTEST, np.int32),
            given_field=np.full(count, NO_FIELD, np.int32),
            field=np.full(count, NO_FIELD, np.int32),
            nodes=np.empty((0, 2), np.int32),
            goal_field=np.array(goal_field, np.int32),
            open_field=np.array(open_field, np.int32),
            mobility=np.array([self._mobilities.index(goal.mobility) for goal in goals], np.int32),
            plain_field=self._doorways.table,
            crowd_field=self._steering.fields.table,
        )

    @property
    def conditions(self) -> Conditions:
        """Those that the routes were made for."""
        return self._network.conditions

    @property
    def portals(self) -> Portals:
        """Those that the routes name."""
        return self._graph.portals

    def distances(self, goal: int | np.ndarray, cells: np.ndarray) -> np.ndarray:
        """Metres of level floor from cells to a goal, or to one each; infinite if now cut off."""
        return self.store.read(self.routes.goal_field[goal], cells)

    def route_costs(self, goal: int) -> np.ndarray:
        """`distances` from every cell."""
        return self.distances(goal, np.arange(self._network.grid.count))

    def redirect(self, ids: np.ndarray, goals: np.ndarray, next_goals: np.ndarray) -> None:
        """Give people new goals, and those to turn to on reaching them."""
        routes = self.routes
        routes.goal[ids], routes.next_goal[ids] = goals, next_goals
        routes.portal[ids] = routes.rest[ids] = SHORTEST
        self._choosers.changes[ids] = 0

    def spread(
        self, seeds: np.ndarray, ids: np.ndarray, margin: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        """A field to some cells, out to `margin` metres beyond some people, for `store.put`."""
        network = self._network
        bounds = Bounds(
            closed=self.closed_links[self.routes.mobility[self.routes.goal[ids[0]]]],
            reach=_FURTHEST,
            needed=self._people.cell[ids].astype(np.int64),
            margin=margin,
        )
        cells, values, reach = self._front.spread(seeds, np.zeros(len(seeds)), network.cost, bounds)
        return cells, values, network.inverse_cost[cells], reach

    def paths_cross(self, ids: np.ndarray) -> bool:
        """Whether any of these people may meet head-on, for their goals or their detours."""
        if self._has_detours or len(self._goals) == 1:
            return self._has_detours
        goals = self.routes.goal.take(ids)
        return bool(len(ids) and goals.min() < goals.max())

    def adapt(self, conditions: Conditions) -> None:
        """Give up all routes, as something has opened or shut."""
        is_open = conditions is self._all_open.conditions
        self._start_afresh(self._all_open if is_open else self._network.under(conditions))

    def renew(self, time: float, present: np.ndarray, onlookers: np.ndarray) -> None:
        """Choose routes anew if that is due. `onlookers` has the cells of those who stand."""
        if time < self._due - 1e-6 or not len(present):
            return
        self._due = time + _INTERVAL
        people, choosers = self._people, self._choosers
        if self._network.grid.corridor:
            self._renew_periodic(time, onlookers)
            return
        ids = present.compress(self.routes.given_field.take(present) == NO_FIELD)
        choosers.delay.put(ids, np.maximum(people.starts_at.take(ids) - time, 0))
        portals = self._planner.foresee(self.routes, choosers, ids)
        self._due = time + max(_INTERVAL, portals / len(present) / _PORTALS_A_SECOND)
        if len(self._graph.portals.start) > 1:
            choosing = ids.compress(people.avoids_queues.take(ids))
            self.routes = self._planner.choose(time, self.routes, choosers, choosing)
        cells = people.cell.take(present)
        self._steering.price(time, cells, onlookers)
        walks = (choosers.next_portal.take(ids) >= 0) & (choosers.delay.take(ids) < _INTERVAL)
        self._steer(cells, ids.compress(walks))

    def _steer(self, everyone: np.ndarray, ids: np.ndarray) -> None:
        """Among crowds people hold to their next portal; elsewhere the shortest way is exact."""
        routes, choosers = self.routes, self._choosers
        self._steering.renew(self._graph, routes, choosers, everyone, ids)
        new = np.empty_like(ids)
        count, self._has_detours = _hold_to_portals(self._graph, routes, choosers, ids, new)
        if count:
            new = new[:count]
            mobility, portal = routes.mobility[routes.goal[new]], choosers.next_portal[new]
            for own in groups_of(np.arange(count), mobility * len(self.portals.start) + portal):
                self._doorways.cover(mobility[own[0]], portal[own[0]], choosers.cell[new[own]])

    def _renew_periodic(self, time: float, onlookers: np.ndarray) -> None:
        """A periodic corridor has one way, which bends only round incidents."""
        network = self._network
        if network is self._all_open and not len(onlookers) and not self._is_bent:
            return
        self._is_bent = bool(len(onlookers))
        grid, cost = network.grid, self._steering.price(time, np.empty(0, np.int32), onlookers)
        assert grid.corridor
        at_seam = (grid.neighbours != grid.open_neighbours).any(axis=1)
        for goal, field in zip(self._goals, self.routes.goal_field, strict=True):
            plain = self._all_open.shortest_ways(goal).values
            reached = network.to_target(self._front, goal, cost)
            start = at_seam[reached.cells] & (plain[reached.cells] > grid.corridor.length / 2)
            if start.any():
                # The field must rise by the corridor's length, or people would stop at the seam.
                scale = (plain[reached.cells[start]] / reached.values[start]).min()
                inverse_cost = 1 / (scale * cost[reached.cells])
                self.store.put(field, reached.cells, scale * reached.values, inverse_cost)
            else:
                self.store.put_whole(field, plain, self._all_open.inverse_cost)


@lean_kernel
def _hold_to_portals(
    graph: Graph, routes: Routes, people: Choosers, ids: np.ndarray, new: np.ndarray
) -> tuple[int, bool]:
    """Give their next portal to those among crowds, and to those on a detour.

    Returns how many of the first had none before and are listed in `new`, and whether there are
    any of the second.
    """
    count, has_detours = 0, False
    for number in ids:
        person = unsigned(number)
        goal, portal = unsigned(routes.goal[person]), unsigned(people.next_portal[person])
        is_held = routes.crowd_field[unsigned(routes.mobility[goal]), portal] != NO_FIELD
        is_detour = routes.rest[person] != SHORTEST
        is_detour |= portal != graph.first_portal[goal, unsigned(people.cell[person])]
        new[unsigned(count)] = person
        count += is_held & (routes.portal[person] == SHORTEST)
        routes.portal[person] = portal if is_held | is_detour else SHORTEST
        has_detours |= is_detour
    return count, has_detours
