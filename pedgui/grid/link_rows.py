"""Lists the cells' links in rows of eight, so that a kernel can work on all of them at once.

A run of cells that are alike shares its rows, so that a large floor's still fit the cache.
"""

from typing import NamedTuple

import numpy as np

from pedgui.base.simd import WIDTH

_ROUNDING = 1e-6


class LinkRows(NamedTuple):
    """A cell's pattern p has the entries from `first[p]` to `first[p + 1]`: one row, as a rule.

    Every row of a cell with more than eight links is full, so its last two overlap.
    """

    pattern: np.ndarray  # by cell
    first: np.ndarray
    # By entry.
    cell: np.ndarray  # the first with the pattern
    slot: np.ndarray
    offset: np.ndarray  # from a cell's number to its neighbour's; 0 where a row has no more links


def like_previous(*by_cell: np.ndarray) -> np.ndarray:
    """By cell: whether each array has the same for it as for the cell before, but for rounding."""
    alike = np.arange(len(by_cell[0])) > 0
    for array in by_cell:
        flat, each = array.reshape(-1), array[:1].size
        now, before = flat[each:], flat[:-each]
        differs = np.abs(now - before) > _ROUNDING if array.dtype.kind == "f" else now != before
        alike[1 + np.flatnonzero(differs) // each] = False
    return alike


def offsets_of(neighbours: np.ndarray) -> np.ndarray:
    """(cells, slots): each neighbour's number less the cell's; 0 without a link."""
    offsets = neighbours - np.arange(len(neighbours), dtype=np.int32)[:, None]
    offsets[neighbours < 0] = 0
    return np.asarray(offsets)


def link_rows(offsets: np.ndarray, alike: np.ndarray) -> LinkRows:
    """The rows of the links with these `offsets_of`. Cells flagged `alike` share those before."""
    cells = np.flatnonzero(~alike)
    links = np.count_nonzero(offsets[cells], axis=1)
    rows = np.maximum(-(-links // WIDTH), 1)
    first_row = np.append(0, rows.cumsum())
    pattern = np.repeat(np.arange(len(cells)), rows)
    skipped = WIDTH * (np.arange(len(pattern)) - first_row[pattern])
    rank = np.minimum(skipped, np.maximum(links - WIDTH, 0)[pattern])[:, None] + np.arange(WIDTH)
    links_first = np.argsort(offsets[cells] == 0, axis=1, kind="stable")
    slot = links_first[pattern[:, None], np.minimum(rank, offsets.shape[1] - 1)]
    cell = np.repeat(cells[pattern], WIDTH)
    return LinkRows(
        pattern=np.cumsum(~alike, dtype=np.uint32) - np.uint32(1),
        first=(WIDTH * first_row).astype(np.uint32),
        cell=cell,
        slot=slot.ravel(),
        offset=offsets[cell, slot.ravel()] * (rank < links[pattern, None]).ravel(),
    )
