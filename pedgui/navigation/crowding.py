"""What crowds add to the cost of walking, worked out only where people are."""

from typing import NamedTuple

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import greatest, lowest_bit, unsigned
from pedgui.base.jit import lean_kernel
from pedgui.grid.neighbourhood import NeighbourRows, rows_around

_LEAST_AREA = 1.0  # m²; one person in a nook is no crowd
_NEGLIGIBLE = 0.3  # people/m²


class CrowdCosts(NamedTuple):
    """How a model's people are slowed by one another."""

    around: NeighbourRows  # the cells over which density is averaged
    area_around: np.ndarray  # m², by cell
    by_density: np.ndarray  # the cost of a metre
    density_step: float  # people/m² between its entries


class Crowding(NamedTuple):
    """By cell, where not noted."""

    cost: np.ndarray  # of a metre, with the crowds
    density: np.ndarray  # people/m², averaged over the last renewals
    fresh: np.ndarray  # scratch; zero between calls
    listed: np.ndarray  # the cells that have a density
    size: np.ndarray  # one number: how many those are


def no_crowding(cost: np.ndarray) -> Crowding:
    """An empty building with this cost a metre."""
    count = len(cost)
    return Crowding(
        cost.copy(),
        np.zeros(count, np.float32),
        np.zeros(count, np.float32),
        np.empty(count, np.uint32),
        np.zeros(1, np.int64),
    )


@lean_kernel
def renew_crowding(
    crowding: Crowding,
    costs: CrowdCosts,
    areas: np.ndarray,
    plain_cost: np.ndarray,
    cells: np.ndarray,
    kept: float,
) -> None:
    """Price the crowd on `cells`, with the share `kept` of the earlier density."""
    around, fresh, count = costs.around, crowding.fresh, crowding.size[0]
    for cell in cells:
        for row in rows_around(around, unsigned(cell)):
            first, is_near = cell + around.offsets[row], simd.mask_of(around.bits[row])
            heads = simd.load_where(is_near, fresh, first, 0)
            simd.store_where(is_near, fresh, first, heads + 1)
            is_new = (heads == 0) & (simd.load_where(is_near, crowding.density, first, 1) == 0)
            new = simd.bits_of(is_new)
            while new:
                crowding.listed[count], new = first + lowest_bit(new), new & new - 1
                count += 1
    for cell in crowding.listed[:count]:
        fresh[cell] *= areas[cell] / greatest(costs.area_around[cell], _LEAST_AREA)
    # Averaged once, a stream down the middle of a corridor would count most at the walls, and
    # draw everyone into it.
    for cell in crowding.listed[:count]:
        others = simd.zeros()
        for row in rows_around(around, cell):
            is_near = simd.mask_of(around.bits[row])
            others += simd.load_where(is_near, fresh, cell + around.offsets[row], 0)
        density = (fresh[cell] + simd.total(others)) / greatest(
            costs.area_around[cell], _LEAST_AREA
        )
        crowding.density[cell] = kept * crowding.density[cell] + (1 - kept) * density
    staying = 0
    for cell in crowding.listed[:count]:
        fresh[cell] = 0
        row = min(int(crowding.density[cell] / costs.density_step), len(costs.by_density) - 1)
        crowding.cost[cell] = greatest(plain_cost[cell], costs.by_density[row])
        if crowding.density[cell] < _NEGLIGIBLE:
            crowding.density[cell] = 0
        else:
            crowding.listed[staying] = cell
            staying += 1
    crowding.size[0] = staying
