"""The triangles that links span, across which a front passes from two cells to a third."""

import math
from typing import NamedTuple

import numpy as np

from pedgui.base.jit import lean_kernel
from pedgui.grid.grid import Grid
from pedgui.grid.link_rows import LinkRows, like_previous, link_rows, offsets_of


class Triangles(NamedTuple):
    """Those to one side of the links. A link's is spanned by two links of the cell it leads to.

    The far side is the one from the link's start to the third corner. It is zero without one.
    """

    third: np.ndarray  # the third corner's number less that of the link's start
    bits: np.ndarray  # of the slots of those two links
    far: np.ndarray  # the far side's length
    along: np.ndarray  # how far the link back leads along that side
    height: np.ndarray  # the same, at a right angle to it


class LinkTriangles(NamedTuple):
    """The links of a grid, as in `LinkRows`, but for those round a periodic corridor."""

    pattern: np.ndarray
    first: np.ndarray
    offset: np.ndarray
    length: np.ndarray
    back: np.ndarray  # the bit of the neighbour's slot that leads back
    left: Triangles
    right: Triangles


def build_triangles(grid: Grid) -> LinkTriangles:
    """Find the triangles that each cell's links span."""
    neighbours, vectors = grid.open_neighbours, grid.link_vectors
    offsets = offsets_of(neighbours)
    alike = like_previous(offsets, vectors)
    around = neighbours[~alike]
    alike[around[around >= 0]] = False
    rows = link_rows(offsets, alike)
    count = len(rows.offset)
    left, right = (
        Triangles._make([*np.zeros((2, count), np.int32), *np.zeros((3, count), np.float32)])
        for _ in range(2)
    )
    lengths = grid.link_lengths[rows.cell, rows.slot]
    found = LinkTriangles(
        rows.pattern, rows.first, rows.offset, lengths, np.zeros(count, np.int32), left, right
    )
    _fill_triangles(neighbours, vectors, grid.link_lengths, rows, found)
    return found


@lean_kernel
def _fill_triangles(
    neighbours: np.ndarray,
    vectors: np.ndarray,
    lengths: np.ndarray,
    rows: LinkRows,
    found: LinkTriangles,
) -> None:
    slots = neighbours.shape[1]
    for link in range(len(rows.offset)):
        if not rows.offset[link]:
            continue
        start, back = rows.cell[link], 0
        cell = start + rows.offset[link]
        while back < slots - 1 and neighbours[cell, back] != start:
            back += 1
        found.back[link] = 1 << back
        x, y = vectors[cell, back, 0], vectors[cell, back, 1]
        left = right = -0.01  # cosines; wider triangles would break the marching order
        for other in range(slots):
            third = neighbours[cell, other]
            if third < 0 or other == back:
                continue
            u, v = vectors[cell, other, 0], vectors[cell, other, 1]
            cosine = (x * u + y * v) / (lengths[cell, back] * lengths[cell, other])
            to_left, is_linked = x * v > y * u, False
            for onward in range(slots):
                is_linked |= neighbours[start, onward] == third
            if is_linked and cosine > (left if to_left else right):
                left, right = (cosine, right) if to_left else (left, cosine)
                side, u, v = found.left if to_left else found.right, u - x, v - y
                side.third[link], side.bits[link] = third - start, 1 << back | 1 << other
                side.far[link] = far = math.sqrt(u * u + v * v)
                side.along[link], side.height[link] = (
                    (x * u + y * v) / far,
                    abs(x * v - y * u) / far,
                )
