"""The state of a building at one time: what is shut, blocked or slow."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pedgui.grid.grid import Grid
from pedgui.navigation.marching import Bounds
from pedgui.navigation.targets import Mobility

#: What a metre in a blocked area costs, so that those caught in it leave by the nearest edge.
_BLOCKED_COST = 20.0


@dataclass(frozen=True, eq=False)
class Conditions:
    """Whoever changes them makes new ones, so routes know by identity when to start afresh."""

    cost: np.ndarray  # by cell: metres of level floor that take as long as one metre there
    avoided: np.ndarray  # by opening: shut, and people look for another way
    awaited: np.ndarray  # by opening: shut, and those on their way to it wait
    one_way: np.ndarray  # (openings, 2): nobody may cross it backward, and forward
    blocked: np.ndarray  # cells that can be left but not entered

    @classmethod
    def all_open(cls, grid: Grid, cost: np.ndarray, one_way: np.ndarray) -> "Conditions":
        """With nothing shut or blocked."""
        none = np.zeros(len(grid.openings), bool)
        return cls(cost, none, none, one_way, np.empty(0, int))

    @property
    def route_cost(self) -> np.ndarray:
        """`cost`, with that of the blocked cells."""
        if not len(self.blocked):
            return self.cost
        cost = self.cost.copy()
        cost[self.blocked] *= _BLOCKED_COST
        return cost


class Closures(NamedTuple):
    """What people of one mobility may not take."""

    links: np.ndarray  # by cell: a bit for each slot
    crossings: np.ndarray  # by number in `grid.link_openings`
    bounds: Bounds  # that keep a front off those links


def find_closures(grid: Grid, conditions: Conditions, mobility: Mobility) -> Closures:
    """The links that are barred, shut or lead into a blocked area. Awaited doors count as open."""
    crossed = grid.link_openings
    barred = mobility.barred(grid) | conditions.avoided[:, None] | conditions.one_way
    entries = barred[crossed.opening, crossed.forward.astype(int)]
    crossings = np.logical_or.reduceat(entries, crossed.first[:-1])
    links = slots_through(grid, crossings)
    if len(conditions.blocked):
        rim = np.setdiff1d(grid.neighbours[conditions.blocked], np.append(conditions.blocked, -1))
        which, slot = np.nonzero(np.isin(grid.neighbours[rim], conditions.blocked))
        np.bitwise_or.at(links, rim[which], (1 << slot).astype(np.uint32))
    return Closures(links, crossings, Bounds(closed=links) if links.any() else Bounds())


def slots_through(grid: Grid, crossings: np.ndarray) -> np.ndarray:
    """By cell: a bit for each slot whose link has one of the flagged crossings."""
    links = np.zeros(grid.count, np.uint32)
    if crossings.any():
        cell, slot = np.nonzero(np.append(crossings, False)[grid.link_openings.of_link])
        np.bitwise_or.at(links, cell, (1 << slot).astype(np.uint32))
    return links
