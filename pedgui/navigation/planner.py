"""Renews everyone's choice of portals, on one network."""

import numpy as np

from pedgui.navigation.choosing import LEAST_GAIN, Choosers, compare_routes, foresee_queues
from pedgui.navigation.doorways import DoorwayFields
from pedgui.navigation.fields import FieldStore, grown
from pedgui.navigation.network import Network
from pedgui.navigation.paths import Graph, empty_path
from pedgui.navigation.routes import SHORTEST, Routes
from pedgui.navigation.search import find_quickest, no_ways
from pedgui.navigation.steering import groups_of
from pedgui.navigation.waits import no_waits

# Pairs of portals that a goal's searches may look at in a second: in all, and for each person.
_SEARCHING = (20_000, 50)


class Planner:
    """Chooses routes by their queues. `headways` is (openings, 2): seconds a person, each way."""

    def __init__(
        self,
        network: Network,
        graph: Graph,
        store: FieldStore,
        doorways: DoorwayFields,
        headways: np.ndarray,
    ) -> None:
        self._regions, self._graph, self._store = network.regions, graph, store
        self._doorways = doorways
        self._waits = no_waits(network.grid.link_openings, headways)
        self._ways = no_ways(graph)
        self._paths = empty_path(graph), empty_path(graph)
        portals = graph.portals
        self._pairs = int(np.diff(portals.first_out) @ np.diff(portals.first_into))
        self._search_at = np.full(len(graph.onward), -np.inf)  # by goal
        self._node_of = np.full(len(portals.start), SHORTEST, np.int32)
        self._nodes = 0
        self._covered: set[tuple[int, int, int]] = set()

    def foresee(self, routes: Routes, people: Choosers, ids: np.ndarray) -> int:
        """Work out the queues that these people will form. Returns the portals on all routes."""
        return foresee_queues(
            self._graph, self._store.fields, routes, self._waits, people, ids, self._paths[0]
        )

    def choose(self, time: float, routes: Routes, people: Choosers, ids: np.ndarray) -> Routes:
        """Let those of these people change route who gain by it. Returns the routes."""
        ids = ids.compress(people.lost.take(ids) > LEAST_GAIN)
        ids = ids.compress(self._search_at.take(routes.goal.take(ids)) <= time)
        for own in groups_of(ids, routes.goal.take(ids)):
            goal = int(routes.goal[own[0]])
            mobility = int(routes.mobility[goal])
            self._search_at[goal] = time + self._pairs / (_SEARCHING[0] + _SEARCHING[1] * len(own))
            find_quickest(self._graph, self._waits, goal, mobility, self._ways)
            self._compare(routes, people, own, change=False)
            if not len(own := own.compress(people.gain.take(own) > 0)):
                continue
            # Those with most to gain are at the back of a queue, from where they can get away.
            own = own[np.argsort(-people.gain[own], kind="stable")]
            routes = routes._replace(nodes=grown(routes.nodes, self._nodes + len(self._node_of)))
            while len(own):
                asking = own[people.wanted[own] >= 0]
                for others in groups_of(asking, people.wanted[asking]):
                    self._doorways.cover(mobility, people.wanted[others[0]], people.cell[others])
                self._compare(routes, people, own, change=True)
                self._cover_routes(routes, mobility, own)
                own = own[people.wanted[own] >= 0]
        return routes

    def _compare(self, routes: Routes, people: Choosers, ids: np.ndarray, change: bool) -> None:
        self._nodes = compare_routes(
            self._graph,
            self._store.fields,
            routes,
            self._waits,
            self._ways,
            people,
            ids,
            *self._paths,
            self._node_of,
            self._nodes,
            change,
        )

    def _cover_routes(self, routes: Routes, mobility: int, ids: np.ndarray) -> None:
        """Solve the field of each chosen portal as far as the portal before it."""
        links, ids = self._regions.links, ids[routes.rest[ids] != SHORTEST]
        for portal, node in set(
            zip(routes.portal[ids].tolist(), routes.rest[ids].tolist(), strict=True)
        ):
            while node != SHORTEST and (mobility, portal, node) not in self._covered:
                self._covered.add((mobility, portal, node))
                doorway = self._graph.portals.doorway[portal]
                own = slice(*links.first[doorway : doorway + 2])
                cells = links.beyond[own][links.portal[own] == portal]
                portal, node = routes.nodes[node].tolist()
                self._doorways.cover(mobility, portal, cells)
