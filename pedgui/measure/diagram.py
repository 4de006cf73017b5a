"""The points of the fundamental diagram."""

import numpy as np

from pedgui.grid.grid import Grid
from pedgui.measure.sample import Sample

TILES = "Floor tiles"
_TILE = 2.0  # m
_LEAST_TILE_SHARE = 0.4
_LEAST_DENSITY = 0.05  # people/m²
_MOST_POINTS = 20_000


class Tiles:
    """Squares of about 2 m across the floor, for layouts without a measuring area."""

    def __init__(self, grid: Grid) -> None:
        column, row = np.floor(grid.centres / max(_TILE, grid.cell_size)).astype(np.int64).T
        _, self._tile_of = np.unique(row * 2**31 + column, return_inverse=True)
        self._areas = np.bincount(self._tile_of, grid.areas)
        self._large = self._areas > _LEAST_TILE_SHARE * min(_TILE**2, self._areas.max())

    def read(self, sample: Sample) -> tuple[np.ndarray, np.ndarray]:
        """Density and speed of the occupied tiles."""
        presence = np.bincount(self._tile_of, sample.presence)
        density = presence / (self._areas * sample.duration)
        kept = self._large & (density > _LEAST_DENSITY)
        return density[kept], np.bincount(self._tile_of, sample.travel)[kept] / presence[kept]


class DiagramPoints:
    """An even random share of all the points, which shrinks so that memory stays bounded."""

    def __init__(self) -> None:
        self._rng = np.random.default_rng(0)
        self._share = 1.0
        self._rows = [np.empty((0, 4))]
        self._count = 0

    def add(self, time: float, place: int, density: np.ndarray, speed: np.ndarray) -> None:
        kept = self._rng.random(len(density)) < self._share
        rows = np.empty((np.count_nonzero(kept), 4))
        rows[:, :2] = time, place
        rows[:, 2], rows[:, 3] = density[kept], speed[kept]
        self._rows.append(rows)
        self._count += len(rows)
        if self._count > _MOST_POINTS or len(self._rows) > 1000:
            self._compact()

    def table(self, names: list[str]) -> dict[str, np.ndarray]:
        time, place, density, speed = np.concatenate(self._rows).T
        return {
            "time_s": time,
            "name": np.array(names, object)[place.astype(int)],
            "density_per_m2": density,
            "speed_m_s": speed,
            "specific_flow_per_m_s": density * speed,
        }

    def _compact(self) -> None:
        rows = np.concatenate(self._rows)
        while len(rows) > _MOST_POINTS:
            self._share /= 2
            rows = rows[self._rng.random(len(rows)) < 0.5]
        self._rows, self._count = [rows], len(rows)
