"""Solves the eikonal equation |∇φ| = cost on a square lattice, fast enough for every time step.

The scheme is Godunov's of first order, so the field is that of fast marching or fast sweeping.
Each solve starts afresh, but sweeps the nodes in the order of an earlier solution. Costs change
little from step to step, so most nodes are final at their first visit; the rest are corrected
as soon as a lower neighbour turns up.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined, lean_kernel

#: `least` and `greatest` both pass over it as their first argument, and it is above no value.
_UNVISITED = np.nan
_UNREACHED = 1e300  # visited before any of its neighbours
_TOLERANCE = 1 - 1e-12
_DIGIT = 11  # bits a pass of the radix sort
_DISORDER = 0.6  # corrections a node, added up over solves, that pay for sorting again


class Bridges(NamedTuple):
    """Links off the lattice. Node n has `to[first[n]:first[n + 1]]`; each is listed both ways."""

    first: np.ndarray
    to: np.ndarray
    length: np.ndarray


class Sweeper(NamedTuple):
    """Several fields on one lattice. Threads may solve different fields at the same time."""

    #: (fields, nodes + 1), infinite where there is no way. The last entry stands for walls.
    values: np.ndarray
    sides: np.ndarray  # (nodes, 4): east, west, north, south; `nodes` where the face is blocked
    spacing: float
    bridges: Bridges
    to_goal: np.ndarray  # (fields, nodes)
    special: np.ndarray  # (fields, nodes): next to the goal or on a bridge
    reached: np.ndarray  # by field: how many nodes have a way
    order: np.ndarray  # (fields, nodes), of which `reached` count
    corrections: np.ndarray  # by field, since the last sorting
    queued: np.ndarray  # (fields, nodes + 1)
    scratch: np.ndarray  # (fields, 3, at least nodes + 1)


def sides_of(free: np.ndarray) -> np.ndarray:
    """The sides of a raster's free pixels, numbered row by row."""
    index = np.pad(np.where(free, free.cumsum().reshape(free.shape) - 1, -1), 1, constant_values=-1)
    around = index[1:-1, 2:], index[1:-1, :-2], index[2:, 1:-1], index[:-2, 1:-1]
    return np.stack([other[free] for other in around], axis=1)


def build_sweeper(
    sides: np.ndarray, spacing: float, to_goal: np.ndarray, bridges: Bridges | None = None
) -> Sweeper:
    """`sides` is -1 at blocked faces. `to_goal` is finite, in metres, for nodes at the goal."""
    fields, nodes = to_goal.shape
    bridges = bridges or Bridges(np.zeros(nodes + 1), np.empty(0), np.empty(0))
    bridges = Bridges(bridges.first.astype(np.uint32), bridges.to.astype(np.uint32), bridges.length)
    node, side = np.nonzero(sides >= 0)
    starts = np.append(node, np.repeat(np.arange(nodes), np.diff(bridges.first)))
    ends = np.append(sides[node, side], bridges.to)
    order, reached = np.zeros((fields, nodes), np.uint32), np.zeros(fields, np.int64)
    for field, distances in enumerate(to_goal):
        goal = np.flatnonzero(np.isfinite(distances))
        pairs = np.append(starts, np.full(len(goal), nodes)), np.append(ends, goal)
        graph = coo_array((np.ones(len(pairs[0]), bool), pairs), shape=(nodes + 1, nodes + 1))
        found = breadth_first_order(graph.tocsr(), nodes, return_predecessors=False)[1:]
        order[field, : len(found)], reached[field] = found, len(found)
    return Sweeper(
        values=np.full((fields, nodes + 1), np.inf),
        sides=np.ascontiguousarray(np.where(sides < 0, nodes, sides), np.uint32),
        spacing=float(spacing),
        bridges=bridges,
        to_goal=np.ascontiguousarray(to_goal, float),
        special=np.ascontiguousarray(np.isfinite(to_goal) | (np.diff(bridges.first) > 0)),
        reached=reached,
        order=order,
        corrections=np.zeros(fields, np.int64),
        queued=np.zeros((fields, nodes + 1), bool),
        scratch=np.zeros((fields, 3, max(nodes + 1, 1 << _DIGIT)), np.uint32),
    )


@lean_kernel
def solve(sweeper: Sweeper, field: int, cost: np.ndarray) -> None:
    """Fill `sweeper.values[field]` for a positive, finite cost a metre at each node."""
    values, special = sweeper.values[field], sweeper.special[field]
    order = sweeper.order[field, : sweeper.reached[field]]
    values[:] = _UNVISITED
    corrections = 0
    for node in order:
        value, highest = _from_sides(sweeper, values, cost, node)
        if special[node] | _above(highest, value):
            corrections += _settle(sweeper, field, cost, node, value, highest)
        else:
            values[node] = value
    for node in range(len(values)):
        values[node] = least(values[node], np.inf)
    sweeper.corrections[field] += corrections
    if sweeper.corrections[field] > _DISORDER * len(order):
        sweeper.corrections[field] = 0
        _sort(order, values, sweeper.scratch[field])


@inlined
def descent(sweeper: Sweeper, field: int, node: int) -> tuple[float, float]:
    """−∇φ times the spacing, from the differences that the solver used; zero without a way."""
    values, sides = sweeper.values[field], sweeper.sides
    return (
        upwind_drop(values[node], values[sides[node, 0]], values[sides[node, 1]]),
        upwind_drop(values[node], values[sides[node, 2]], values[sides[node, 3]]),
    )


@inlined
def upwind_drop(value: float, ahead: float, behind: float) -> float:
    """The fall to the lower of two opposite neighbours; negative if that is the one behind."""
    drop = value - least(least(ahead, behind), value) if value < np.inf else 0.0
    return drop if ahead < behind else -drop


@inlined
def _from_sides(
    sweeper: Sweeper, values: np.ndarray, cost: np.ndarray, node: int
) -> tuple[float, float]:
    """The value that the lower neighbour on each axis gives, and the highest visited neighbour."""
    east, west = values[sweeper.sides[node, 0]], values[sweeper.sides[node, 1]]
    north, south = values[sweeper.sides[node, 2]], values[sweeper.sides[node, 3]]
    along_x = least(east, least(west, _UNREACHED))
    along_y = least(north, least(south, _UNREACHED))
    step, low = cost[node] * sweeper.spacing, least(along_x, along_y)
    gap = least(greatest(along_x, along_y) - low, step)
    highest = greatest(east, greatest(west, greatest(north, greatest(south, 0.0))))
    return low + (gap + math.sqrt(2 * step * step - gap * gap)) / 2, highest


@inlined
def _settle(
    sweeper: Sweeper, field: int, cost: np.ndarray, node: int, value: float, highest: float
) -> int:
    """Set a node's value, and correct all that were visited too early. Returns how many."""
    values, queue, queued = sweeper.values[field], sweeper.scratch[field, 0], sweeper.queued[field]
    special, bridges = sweeper.special[field], sweeper.bridges
    head = tail = corrections = 0
    while True:
        if special[node]:
            value = least(value, sweeper.to_goal[field, node] * cost[node])
            for bridge in range(bridges.first[node], bridges.first[node + 1]):
                across = values[bridges.to[bridge]] + bridges.length[bridge] * cost[node]
                value = least(across, value)
        if value < least(values[node], np.inf) * _TOLERANCE:
            values[node] = value
            if _above(highest, value):
                for side in range(3, -1, -1):
                    tail = _queue_if_above(
                        values, queue, queued, tail, sweeper.sides[node, side], value
                    )
            if special[node]:
                for bridge in range(bridges.first[node], bridges.first[node + 1]):
                    tail = _queue_if_above(values, queue, queued, tail, bridges.to[bridge], value)
        if head == tail:
            return corrections
        node = queue[unsigned(head)]
        queued[node] = False
        head = head + 1 if head + 1 < len(queue) else 0
        corrections += 1
        value, highest = _from_sides(sweeper, values, cost, node)


@inlined
def _queue_if_above(
    values: np.ndarray, queue: np.ndarray, queued: np.ndarray, tail: int, node: int, value: float
) -> int:
    """Returns the queue's new tail. It writes either way, as a jump would be hard to foresee."""
    wanted = _above(values[node], value) & (not queued[node])
    queue[unsigned(tail)] = node
    queued[node] |= wanted
    tail += wanted
    return tail if tail < len(queue) else 0


@inlined
def _above(neighbour: float, value: float) -> bool:
    """Whether a neighbour was visited too early."""
    return neighbour * _TOLERANCE > value


@inlined
def _sort(order: np.ndarray, values: np.ndarray, scratch: np.ndarray) -> None:
    """Radix sort by 22 bits: five of the exponent and 17 of the mantissa of 1 + value."""
    keys, halfway, counts = scratch[0], scratch[1], scratch[2]
    for node in order:
        bits = np.float64(least(1 + values[node], 2.0**31)).view(np.int64)
        keys[node] = (bits >> 35) - (1023 << 17)
    source, target = order, halfway[: len(order)]
    for shift in range(0, 2 * _DIGIT, _DIGIT):
        counts[: 1 << _DIGIT] = 0
        for node in source:
            counts[(keys[node] >> shift) & ((1 << _DIGIT) - 1)] += 1
        total = 0
        for digit in range(1 << _DIGIT):
            counts[digit], total = total, total + counts[digit]
        for node in source:
            digit = (keys[node] >> shift) & ((1 << _DIGIT) - 1)
            target[counts[digit]] = node
            counts[digit] += 1
        source, target = target, source
