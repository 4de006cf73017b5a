"""Heat maps: density and speed around each cell, now and over the run."""

from typing import NamedTuple

import numpy as np

from pedgui.base.jit import lean_kernel
from pedgui.base.reference import CONGESTED_DENSITY
from pedgui.grid.grid import Grid
from pedgui.grid.neighbourhood import Neighbourhoods, neighbourhoods
from pedgui.measure.sample import Sample

_RADIUS = 0.95  # m
_MOST_CELLS_ACROSS = 6
_OCCUPIED = 0.05  # people/m²; a density model's thin tail is nobody


class _Totals(NamedTuple):
    presence: np.ndarray
    travel: np.ndarray
    peak: np.ndarray
    congested: np.ndarray
    last_occupied: np.ndarray


class HeatMaps:
    """Each cell's value is Edie's, over the floor within about a metre's walk of it."""

    def __init__(self, grid: Grid) -> None:
        self._around = neighbourhoods(grid, min(_RADIUS, _MOST_CELLS_ACROSS * grid.cell_size))
        self._totals = _Totals._make(np.zeros((len(_Totals._fields), grid.count)))
        self._totals.last_occupied[:] = np.nan
        self._elapsed = 0.0

    def add(self, sample: Sample, end: float) -> tuple[np.ndarray, np.ndarray]:
        """Take in the second that ends at `end`, and return its density and speed."""
        density, speed = np.zeros((2, len(sample.presence)), np.float32)
        weight = min(sample.duration, end)  # the state at the start lasts no time
        _spread(self._around, sample.presence, sample.travel, density, speed)
        _accumulate(self._around.areas, sample.duration, weight, end, density, speed, self._totals)
        self._elapsed = end
        return density, speed

    def so_far(self) -> dict[str, np.ndarray]:
        """The maps of the whole run, by their column names."""
        totals, elapsed = self._totals, max(self._elapsed, 1e-9)
        visited = np.where(np.isnan(totals.last_occupied), np.nan, totals.presence)
        return {
            "mean_density_per_m2": totals.presence / elapsed,
            "peak_density_per_m2": totals.peak.copy(),
            "mean_speed_m_s": totals.travel / np.where(visited > 0, visited, np.nan),
            "last_occupied_s": totals.last_occupied.copy(),
            "congested_s": totals.congested.copy(),
            "congested_share": totals.congested / elapsed,
        }


@lean_kernel
def _spread(
    around: Neighbourhoods,
    presence: np.ndarray,
    travel: np.ndarray,
    presence_around: np.ndarray,
    travel_around: np.ndarray,
) -> None:
    for cell in range(len(presence)):
        if presence[cell] > 1e-9:
            for other in around.cells[around.first[cell] : around.first[cell + 1]]:
                presence_around[other] += presence[cell]
                travel_around[other] += travel[cell]


@lean_kernel
def _accumulate(
    areas: np.ndarray,
    duration: float,
    weight: float,
    end: float,
    density: np.ndarray,
    speed: np.ndarray,
    totals: _Totals,
) -> None:
    """Turn time spent and distance into density and speed, in place, and add them up."""
    for cell in range(len(areas)):
        presence, travel = density[cell], speed[cell]
        density[cell] = presence / (areas[cell] * duration)
        speed[cell] = np.nan
        totals.presence[cell] += density[cell] * weight
        totals.travel[cell] += travel / (areas[cell] * duration) * weight
        totals.peak[cell] = max(totals.peak[cell], density[cell])
        totals.congested[cell] += weight * (density[cell] > CONGESTED_DENSITY)
        if density[cell] > _OCCUPIED:
            speed[cell] = travel / presence
            totals.last_occupied[cell] = end
