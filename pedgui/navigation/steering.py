"""Leads people round the crowds between them and their next portal."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import unsigned
from pedgui.base.jit import lean_kernel
from pedgui.grid.parts import PARTS_APART
from pedgui.navigation.choosing import Choosers
from pedgui.navigation.crowding import CrowdCosts, no_crowding, renew_crowding
from pedgui.navigation.doorways import DoorwayFields
from pedgui.navigation.fields import NO_FIELD, FieldStore
from pedgui.navigation.marching import Front
from pedgui.navigation.network import Network
from pedgui.navigation.paths import Graph
from pedgui.navigation.routes import Routes
from pedgui.navigation.targets import Mobility

_MEMORY = 3.0  # s over which density is averaged, so that people do not swing from side to side
_ONLOOKER_COST = 8.0  # metres that people walk to avoid one metre through standing onlookers
_SMALLEST_REGION = 25.0  # m²; in less there is no way round
_OUTDATED = 1.5  # m that a field's people move, on average, before it is solved again
_CREEP = 0.1  # m/s that they are reckoned to move at least
# It lasts at least this times the root of its cells a person, so that its cost follows its people.
_LIFETIME = 0.4  # s
_CELLS_A_SECOND = 8  # the most that are solved for each of its people
_LONGEST_LIFETIME = 8.0  # s; one that could be renewed no sooner is of no use
_FEW = 100  # people; the fewest that a field is reckoned to serve


class _Users(NamedTuple):
    """Who would follow which field. A field's key counts the mobilities, then the doorways."""

    key: np.ndarray  # for each of some people, or -1
    heads: np.ndarray  # by key
    moved: np.ndarray  # by key: the metres that they have all come since the last renewal
    is_crowded: np.ndarray  # by region


class Steering:
    """Keeps a field to each doorway of a crowded region."""

    def __init__(
        self,
        network: Network,
        store: FieldStore,
        front: Front,
        mobilities: list[Mobility],
        costs: CrowdCosts,
    ) -> None:
        self._network, self._costs = network, costs
        self._crowding = no_crowding(network.cost)
        self.fields = DoorwayFields(network, store, front, mobilities, self._crowding.cost)
        doorways = len(network.regions.links.first) - 1
        self._solved_at = np.full(len(mobilities) * doorways, -np.inf)
        self._cells = np.zeros(len(self._solved_at))  # that the last solution took
        self._moved = np.zeros(len(self._solved_at))  # m, since then
        self._doorways = doorways
        self._time = -np.inf
        self._onlookers = np.empty(0, int)

    def price(self, time: float, cells: np.ndarray, onlookers: np.ndarray) -> np.ndarray:
        """The cost of a metre on every cell, with people on `cells`, some of whom stand."""
        network, cost = self._network, self._crowding.cost
        cost[self._onlookers] = network.cost[self._onlookers]
        kept = float(np.exp((self._time - time) / _MEMORY))
        renew_crowding(self._crowding, self._costs, network.grid.areas, network.cost, cells, kept)
        cost[onlookers] = np.maximum(cost[onlookers], _ONLOOKER_COST)
        self._time, self._onlookers = time, onlookers
        return cost

    def renew(
        self,
        graph: Graph,
        routes: Routes,
        choosers: Choosers,
        everyone: np.ndarray,
        ids: np.ndarray,
    ) -> None:
        """Solve the fields that are due, for the people who head for their next portal.

        `everyone` has the cells of all people.
        """
        regions, table = self._network.regions, self.fields.table
        users = _Users(
            np.empty(len(ids), np.int64),
            np.zeros(len(self._cells), np.int64),
            np.zeros(len(self._cells)),
            np.zeros(len(regions.areas), bool),
        )
        costs = self._crowding.cost, self._network.cost
        _find_users(graph, routes, choosers, regions.areas, *costs, everyone, ids, users)
        people, age = users.heads, self._time - self._solved_at
        is_used, lifetime = people > 0, self._lifetimes(people)
        self._moved += users.moved / np.maximum(people, 1)
        due = is_used & (age >= lifetime) & (self._moved + _CREEP * age >= _OUTDATED)
        if np.count_nonzero(due):
            # A field that would be given up is only tried now and then, in case it has shrunk.
            due &= (lifetime <= _LONGEST_LIFETIME) | (age >= lifetime**2)
            chosen = ((users.key >= 0) & due.take(users.key)).nonzero()[0]
            for own in groups_of(chosen, users.key.take(chosen)):
                key, cells = users.key[own[0]], choosers.cell.take(ids.take(own))
                portal = choosers.next_portal[ids[own[0]]]
                self._cells[key] = self.fields.solve(key // self._doorways, portal, cells)
                self._solved_at[key], self._moved[key] = self._time, 0
            lifetime = self._lifetimes(people)
        stale = ~is_used | (lifetime > _LONGEST_LIFETIME)
        self._solved_at[~is_used] = -np.inf
        table[stale.reshape(len(table), -1).take(regions.portals.doorway, axis=1)] = NO_FIELD

    def _lifetimes(self, people: np.ndarray) -> np.ndarray:
        """The seconds that each field must last, for the people whom it serves."""
        cells = self._cells / (people + _FEW)
        return np.asarray(np.maximum(_LIFETIME * np.sqrt(cells), cells / _CELLS_A_SECOND))


@lean_kernel
def _find_users(
    graph: Graph,
    routes: Routes,
    people: Choosers,
    region_areas: np.ndarray,
    cost: np.ndarray,
    plain_cost: np.ndarray,
    everyone: np.ndarray,
    ids: np.ndarray,
    users: _Users,
) -> None:
    """Fill `users` with those of `ids` who are in a crowded region, and note where all are."""
    for number in everyone:
        cell = unsigned(number)
        users.is_crowded[unsigned(graph.region[cell])] |= cost[cell] > plain_cost[cell]
    doorways, centres = len(users.heads) // len(routes.crowd_field), graph.centres
    for place in range(len(ids)):
        person, users.key[place] = unsigned(ids[place]), -1
        cell, before = unsigned(people.cell[person]), people.last_cell[person]
        people.last_cell[person], region = cell, unsigned(graph.region[cell])
        if users.is_crowded[region] and region_areas[region] >= _SMALLEST_REGION:
            key = routes.mobility[unsigned(routes.goal[person])] * doorways
            users.key[place] = key = key + graph.portals.doorway[people.next_portal[person]]
            x, y = centres[cell, 0] - centres[before, 0], centres[cell, 1] - centres[before, 1]
            moved = math.sqrt(x * x + y * y)
            users.heads[unsigned(key)] += 1
            users.moved[unsigned(key)] += moved * ((before >= 0) & (moved <= PARTS_APART / 2))


def groups_of(items: np.ndarray, keys: np.ndarray) -> list[np.ndarray]:
    """The items that share a key, for each key in order."""
    if not len(items):
        return []
    if not np.count_nonzero(keys != keys[0]):
        return [items]
    order = keys.argsort(kind="stable")
    items, keys = items.take(order), keys.take(order)
    starts = ((keys[1:] != keys[:-1]).nonzero()[0] + 1).tolist()
    return [items[start:end] for start, end in pairwise([0, *starts, len(items)])]
