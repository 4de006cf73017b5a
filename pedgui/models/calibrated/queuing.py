"""How dense a crowd people will step into."""

import numpy as np

from pedgui.base import simd
from pedgui.base.jit import lean_kernel
from pedgui.grid.neighbourhood import NeighbourRows, rows_around
from pedgui.models.calibrated.state import NOBODY
from pedgui.models.population import People

# A queue's density, and the limit that gives it. Several may step into one gap at once, so a calm
# queue ends up denser than its limit. A pushing one never fills every cell.
_LIMIT_FOR = (2.5, 3.3, 5.0, 6.0, 6.5), (1.9, 2.7, 4.9, 6.5, 10.0)
_USED_TO = 0.6  # people/m² above the density at the start; less would halt an even crowd


def queue_limit(queue_density: float) -> float:
    """The people/m² ahead at which people must stop for a queue to stand at `queue_density`."""
    return float(np.interp(queue_density, *_LIMIT_FOR))


def starting_limits(
    people: People, occupant: np.ndarray, around: NeighbourRows, areas: np.ndarray, limit: float
) -> np.ndarray:
    """By person, in people/m²: `limit`, or more for a crowd that starts denser than that."""
    placed = np.flatnonzero(people.cell >= 0)
    cells, origin = people.cell[placed], people.origin[placed]
    heads = np.ones(len(placed))
    _count_around(cells, occupant, around, heads)
    density = np.bincount(origin, heads / areas[cells]) / np.maximum(np.bincount(origin), 1)
    limits = np.full(len(people.cell), limit, np.float32)
    limits[placed] = np.maximum(limit, density[origin] + _USED_TO)
    return limits


@lean_kernel
def _count_around(
    cells: np.ndarray, occupant: np.ndarray, around: NeighbourRows, heads: np.ndarray
) -> None:
    for number, cell in enumerate(cells):
        for row in rows_around(around, cell):
            is_near = simd.mask_of(around.bits[row])
            met = simd.load_where(is_near, occupant, cell + around.offsets[row], NOBODY)
            heads[number] += simd.count(met != NOBODY)
