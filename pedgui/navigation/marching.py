"""Fast marching on the cell graph: travel costs on either lattice, fast enough to repeat."""

from typing import NamedTuple

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import lowest_bit, unsigned
from pedgui.base.jit import inlined, lean_kernel
from pedgui.base.simd import WIDTH, Vector
from pedgui.navigation.heap import DONE, UNSEEN, Heap, empty_heap, pop, push
from pedgui.navigation.triangles import LinkTriangles, Triangles


class Bounds(NamedTuple):
    """Where a front may go. An empty array sets no bound."""

    closed: np.ndarray = np.empty(0, np.uint32)  # by cell: a bit for each slot it may not take
    region: np.ndarray = np.empty(0, np.int32)  # by cell
    only: int = -1  # the one region to enter
    never: int = -1  # a region not to enter
    reach: float = np.inf  # the highest value to give
    needed: np.ndarray = np.empty(0, np.int64)  # cells; once they have values, `reach` becomes
    margin: float = 0.0  # this much more than the last of them
    guide: np.ndarray = np.empty(0)  # by cell: more exact values, taken where they are lower
    rise: float = 1e-3  # the least from one cell to the next, so that float32 tells them apart


class Reached(NamedTuple):
    """The cells that a front has passed, in order."""

    cells: np.ndarray
    values: np.ndarray
    reach: float  # other cells lie beyond this value; infinite if there is no way from them


class Front:
    """Spreads values over a graph, at a cost that follows the cells reached. One for a thread."""

    def __init__(self, links: LinkTriangles) -> None:
        self._links, count = links, len(links.pattern)
        self._heap = empty_heap(count)
        self._values = np.full(count, np.inf)
        self._order = np.empty(count, np.int64)

    def spread(
        self, seeds: np.ndarray, values: np.ndarray, cost: np.ndarray, bounds: Bounds
    ) -> Reached:
        """The least sum of `cost` (a metre, by cell) to one of the seeds, plus its value.

        Every cell but a seed has a linked neighbour with a strictly lower value.
        """
        seeds, values = np.asarray(seeds, np.int64), np.asarray(values, float)
        count, reach = _march(
            self._links, cost, bounds, seeds, values, self._heap, self._values, self._order
        )
        cells = self._order[:count].copy()
        reached = Reached(cells, self._values.take(cells), reach)
        self._values[cells], self._heap.place[cells] = np.inf, UNSEEN
        return reached


def march(links: LinkTriangles, cost: np.ndarray, bounds: Bounds, values: np.ndarray) -> None:
    """Spread `values` (infinite but for the seeds) in place over the whole graph."""
    seeds = np.flatnonzero(values < np.inf)
    heap, order = empty_heap(len(values)), np.empty(len(values), np.int64)
    bounds, start = bounds._replace(rise=1e-6), values[seeds]
    values[seeds] = np.inf
    _march(links, cost, bounds, seeds, start, heap, values, order)


@lean_kernel
def _march(
    links: LinkTriangles,
    cost: np.ndarray,
    bounds: Bounds,
    seeds: np.ndarray,
    seed_values: np.ndarray,
    heap: Heap,
    values: np.ndarray,
    order: np.ndarray,
) -> tuple[int, float]:
    """Returns how many cells it put in `order`, and how far it got."""
    size = count = found = 0
    for number, seed in enumerate(seeds):
        if seed_values[number] < values[seed]:
            values[seed] = seed_values[number]
            size = push(heap, size, seed, values[seed])
    reach = bounds.reach
    while size and heap.keys[0] <= reach:
        known, size = unsigned(heap.items[0]), size - 1
        order[count] = known
        count += 1
        pattern = unsigned(links.pattern[known])
        for row in range(links.first[pattern], links.first[pattern + 1], WIDTH):
            offered, lower = _offer(links, cost, bounds, values, known, row)
            if heap.place[known] != DONE:  # only now, so that the processor does both at once
                pop(heap, size)
            while lower:
                place, lower = lowest_bit(lower), lower & lower - 1
                cell = unsigned(known + links.offset[unsigned(row + place)])
                if not _out_of_bounds(bounds, cell):
                    values[cell] = offered[place]
                    size = push(heap, size, cell, values[cell])
        while found < len(bounds.needed) and heap.place[bounds.needed[found]] == DONE:
            found += 1
            if found == len(bounds.needed):
                reach = values[known] + bounds.margin
    for left_over in heap.items[:size]:
        values[left_over], heap.place[left_over] = np.inf, UNSEEN
    return count, reach if size else np.inf


@inlined
def _out_of_bounds(bounds: Bounds, cell: int) -> bool:
    if not len(bounds.region):
        return False
    region = bounds.region[cell]
    return bool(region == bounds.never or (bounds.only >= 0 and region != bounds.only))


@inlined
def _offer(
    links: LinkTriangles, cost: np.ndarray, bounds: Bounds, values: np.ndarray, known: int, row: int
) -> tuple[Vector, int]:
    """The values that a row of a cell's neighbours get by it, and a bit for each that falls."""
    base, offsets = values[known], simd.load(links.offset, row)
    costs = simd.gather(cost, offsets, known)
    closed = simd.gather(bounds.closed, offsets, known) if len(bounds.closed) else offsets & 0
    way = simd.least(
        _across(links.left, values, known, row, costs, closed),
        _across(links.right, values, known, row, costs, closed),
    )
    offered = base + costs * simd.least(way, simd.load(links.length, row))
    if len(bounds.guide):
        offered = simd.least(offered, simd.gather(bounds.guide, offsets, known))
    offered = simd.greatest(offered, base + bounds.rise)
    is_open = (closed & simd.load(links.back, row) == 0) & (costs < np.inf)
    return offered, simd.bits_of(is_open & (offered < simd.gather(values, offsets, known)))


@inlined
def _across(
    side: Triangles, values: np.ndarray, known: int, row: int, costs: Vector, closed: Vector
) -> Vector:
    """How far a plane front that has passed two corners has to go; infinite if it misses."""
    far, along = simd.load(side.far, row), simd.load(side.along, row)
    height = simd.load(side.height, row)
    earlier = values[known] - simd.gather(values, simd.load(side.third, row), known)
    cosine = simd.single(earlier) * (1 / (simd.single(costs) * far))  # of the ray to the far side
    sine = simd.sqrt(simd.greatest(1 - cosine * cosine, 0))
    entry = height * cosine - along * sine  # where the ray meets that side, times the sine
    is_inside = (cosine >= 0) & (entry > 0) & (entry < far * sine)
    is_inside &= closed & simd.load(side.bits, row) == 0
    return simd.where(is_inside, height * sine + along * cosine, np.inf)
