"""The cells around each cell, as far as one can walk and never through a wall."""

import math
from typing import NamedTuple

import numpy as np

from pedgui.base.errors import InputError
from pedgui.base.jit import inlined, lean_kernel
from pedgui.base.simd import WIDTH
from pedgui.grid.grid import Grid

_MOST_ENTRIES = 300_000_000


class Neighbourhoods(NamedTuple):
    """Cell c has `cells[first[c]:first[c + 1]]` around it, itself first."""

    first: np.ndarray
    cells: np.ndarray  # unsigned, which is quicker to index with
    areas: np.ndarray  # of each whole neighbourhood


def neighbourhoods(grid: Grid, radius: float) -> Neighbourhoods:
    """The cells within `radius` that links reach without leaving that circle."""
    usual = math.pi * (radius / grid.cell_size + 1) ** 2
    if usual * grid.count > _MOST_ENTRIES:
        raise InputError(
            f"The floor has {grid.count:,} cells of {grid.cell_size:.2g} m, too many to measure. "
            "Use larger cells or a model that has them."
        )
    found = Neighbourhoods(
        np.zeros(grid.count + 1, np.int32),
        np.empty(int(usual * grid.count) + 1000, np.uint32),
        np.zeros(grid.count),
    )
    most = int(usual)
    offsets, visitor = np.zeros((most, 2)), np.full(grid.count, -1, np.int32)
    _collect(grid.neighbours, grid.link_vectors, grid.areas, radius, found, offsets, visitor)
    return found._replace(cells=found.cells[: found.first[-1]])


@lean_kernel
def _collect(
    neighbours: np.ndarray,
    vectors: np.ndarray,
    areas: np.ndarray,
    radius: float,
    found: Neighbourhoods,
    offsets: np.ndarray,
    visitor: np.ndarray,
) -> None:
    for centre in range(len(areas)):
        start = found.first[centre]
        found.cells[start], visitor[centre] = centre, centre
        done, size = 0, 1
        while done < size:
            cell = found.cells[start + done]
            found.areas[centre] += areas[cell]
            for slot in range(neighbours.shape[1]):
                other = neighbours[cell, slot]
                if other >= 0 and visitor[other] != centre and size < len(offsets):
                    x = offsets[done, 0] + vectors[cell, slot, 0]
                    y = offsets[done, 1] + vectors[cell, slot, 1]
                    if x * x + y * y <= radius * radius:
                        found.cells[start + size], visitor[other] = other, centre
                        offsets[size, 0], offsets[size, 1] = x, y
                        size += 1
            done += 1
        found.first[centre + 1] = start + size


class NeighbourRows(NamedTuple):
    """The others around each cell, in rows of eight consecutive cells with a bit for each.

    Cells along a row of the lattice share one list, so that a large floor's lists fit the cache.
    """

    bounds: np.ndarray  # (cells, 2): where the cell's list starts and ends
    offsets: np.ndarray  # from the cell's number to that of a row's first cell
    bits: np.ndarray


def as_rows(around: Neighbourhoods) -> NeighbourRows:
    """The same neighbourhoods without their own cells."""
    most = len(around.cells)
    rows = NeighbourRows(
        np.empty((len(around.areas), 2), np.uint32), np.empty(most, "i4"), np.empty(most, "u1")
    )
    used = _fill_rows(around, rows)
    return NeighbourRows(rows.bounds, rows.offsets[:used].copy(), rows.bits[:used].copy())


@inlined
def rows_around(around: NeighbourRows, cell: int) -> range:
    """The places in `offsets` and `bits` of a cell's rows."""
    return range(around.bounds[cell, 0], around.bounds[cell, 1])


@lean_kernel
def _fill_rows(around: Neighbourhoods, rows: NeighbourRows) -> int:
    start = end = size_before = 0
    for cell in range(len(rows.bounds)):
        first, past = around.first[cell], around.first[cell + 1]
        same = past - first == size_before
        for place in range(first, past):
            same = same and around.cells[place] == around.cells[place - size_before] + 1
        if not same:
            start, left, done = end, past - first - 1, 0
            while left:
                lowest = len(rows.bounds)
                for place in range(first + 1, past):
                    if done <= around.cells[place] < lowest:
                        lowest = around.cells[place]
                bits, done = 0, lowest + WIDTH
                for place in range(first + 1, past):
                    if lowest <= around.cells[place] < done:
                        bits, left = bits | 1 << around.cells[place] - lowest, left - 1
                rows.offsets[end], rows.bits[end] = lowest - cell, bits
                end += 1
        rows.bounds[cell, 0], rows.bounds[cell, 1], size_before = start, end, past - first
    return end
