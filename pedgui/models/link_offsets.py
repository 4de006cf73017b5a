"""A grid's links as differences between cell numbers, which whole rows of cells have in common."""

from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import unsigned
from pedgui.base.jit import inlined
from pedgui.grid.link_rows import like_previous, offsets_of


class LinkOffsets(NamedTuple):
    """A run is a series of consecutive cells with the same offsets.

    Runs are few, so their table stays in the processor's cache where `Grid.neighbours` does not.
    """

    run: np.ndarray  # by cell
    first: np.ndarray  # run r has the cells from `first[r]` up to `first[r + 1]`
    offsets: np.ndarray  # (runs, slots + 1); 0 without a link, and in the last column
    counts: np.ndarray  # by run: how many links each of its cells has


def link_offsets(neighbours: np.ndarray) -> LinkOffsets:
    """The offsets of an array (cells, slots) that holds -1 where there is no link."""
    offsets = offsets_of(neighbours).astype(np.int32)
    starts = ~like_previous(offsets)
    return LinkOffsets(
        run=(starts.cumsum() - 1).astype(np.uint32),
        first=np.append(np.flatnonzero(starts), len(starts)).astype(np.uint32),
        offsets=np.pad(offsets[starts], ((0, 0), (0, 1))),
        counts=np.count_nonzero(offsets[starts], axis=1).astype(np.uint32),
    )


@inlined
def linked(links: LinkOffsets, cell: int, slot: int) -> int:
    """The cell that a slot leads to; the cell itself if there is no link."""
    return unsigned(cell + links.offsets[links.run[unsigned(cell)], unsigned(slot)])
