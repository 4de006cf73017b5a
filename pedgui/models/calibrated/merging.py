"""On a crowded landing, those from the stair and those from the floor take turns.

Drills show about one for one (Boyce et al. 2009). Cells alone would favour whichever comes in
nearer the next flight.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pedgui.models.calibrated.buckets import Buckets
from pedgui.models.calibrated.state import NOBODY, Walkers
from pedgui.models.scene import Scene

_LARGEST = 30.0  # m²; a stair in a larger space has no landing to speak of
_IN_USE = 3.5  # s after someone stood at a way in; a queue may halt a step short of it
_CROWDED = 1.0  # people/m²
_LEAD, _MOST_LEAD = 1, 4  # people: by which a side is ahead when it waits, and the most remembered


class _Landings(NamedTuple):
    cells: np.ndarray
    landing_of_cell: np.ndarray
    areas: np.ndarray  # by landing
    # By way in.
    landing: np.ndarray
    opening: np.ndarray
    forward: np.ndarray
    side: np.ndarray  # 1 from a walkway, -1 from the floor
    # By link of a way in.
    way: np.ndarray
    cell: np.ndarray
    vector: np.ndarray


class Merging:
    """Holds back the side that is ahead, for a batch at a time."""

    def __init__(self, scene: Scene) -> None:
        self._landings = landings = scene.kept(_find_landings)
        self._lead = np.zeros(len(landings.areas))  # of the stair over the floor
        self._passed = np.zeros(len(landings.landing))
        self._idle = np.full(len(landings.landing), np.inf)  # s since anyone stood at each way

    def take_turns(self, walkers: Walkers, buckets: Buckets, duration: float) -> None:
        """Take from the ways that have to wait the tokens that they gain in `duration` seconds."""
        own, count = self._landings, len(self._lead)
        passed = buckets.passed[own.opening, own.forward]
        self._lead += np.bincount(own.landing, own.side * (passed - self._passed), count)
        self._passed = passed
        people = walkers.occupant[own.cell]
        x, y = walkers.walker["heading_x"][people], walkers.walker["heading_y"][people]
        comes = (people != NOBODY) & (x * own.vector[:, 0] + y * own.vector[:, 1] > 0)
        self._idle = np.where(np.bincount(own.way, comes, len(passed)), 0, self._idle + duration)
        is_used = self._idle < _IN_USE
        heads = np.bincount(own.landing_of_cell, walkers.occupant[own.cells] != NOBODY, count)
        is_contested = heads > _CROWDED * own.areas
        self._lead = np.clip(self._lead, -_MOST_LEAD, _MOST_LEAD) * np.where(is_contested, 1, 0.5)
        for side in (1, -1):
            is_contested &= np.bincount(own.landing, is_used & (own.side == side), count) > 0
        is_ahead = own.side * self._lead[own.landing] >= _LEAD
        held = own.opening[is_used & is_ahead & is_contested[own.landing]]
        buckets.tokens[held] = np.minimum(
            buckets.tokens[held], 0.99 - buckets.rate[held] * duration
        )


def _find_landings(scene: Scene) -> _Landings:
    """A landing is the small regions at a walkway's end, as far as the doors and larger spaces."""
    grid, regions = scene.grid, scene.network.regions
    portals, links, crossed = regions.portals, regions.links, grid.link_openings
    ranks = np.array([{"walkway": 2, "door": 1}.get(opening.kind, 0) for opening in grid.openings])
    entry = np.array(
        [
            crossed.first[c]
            + ranks[crossed.opening[crossed.first[c] : crossed.first[c + 1]]].argmax()
            for c in portals.crossing.tolist()
        ],
        int,
    )
    rank, is_small = ranks[crossed.opening[entry]], regions.areas < _LARGEST
    for strip in grid.strips:
        is_small[regions.of_cell[strip.cells]] = False
    joins = (rank == 0) & (portals.end >= 0) & is_small[portals.start] & is_small[portals.end]
    graph = coo_array(
        (joins[joins], (portals.start[joins], portals.end[joins])), (len(is_small),) * 2
    )
    count, space = connected_components(graph, directed=False)
    areas = np.bincount(space, regions.areas, count)
    leads_in = (
        (portals.end >= 0)
        & is_small[portals.end]
        & ~joins
        & (space[portals.start] != space[portals.end])
    )
    is_landing = (np.bincount(space[portals.end[leads_in & (rank == 2)]], minlength=count) > 1) & (
        areas < _LARGEST
    )
    leads_in &= is_landing[space[portals.end]]

    own = np.flatnonzero(leads_in[links.portal])
    portal, cell = links.portal[own], links.cell[own]
    keys = np.column_stack(
        [space[portals.end[portal]], crossed.opening[entry[portal]], crossed.forward[entry[portal]]]
    )
    ways, way = np.unique(keys, axis=0, return_inverse=True)
    slot = (grid.neighbours[cell] == links.beyond[own, None]).argmax(axis=1)
    cells = np.flatnonzero(is_landing[space[regions.of_cell]])
    return _Landings(
        cells=cells,
        landing_of_cell=space[regions.of_cell[cells]],
        areas=areas,
        landing=ways[:, 0],
        opening=ways[:, 1],
        forward=ways[:, 2],
        side=np.where(ranks[ways[:, 1]] == 2, 1, -1),
        way=way,
        cell=cell,
        vector=grid.link_vectors[cell, slot],
    )
