"""True walking distances and travel costs to exits or to any cells."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from pedgui.grid.grid import Grid
from pedgui.grid.lattice import Lattice
from pedgui.grid.links import in_sight
from pedgui.navigation.conditions import slots_through
from pedgui.navigation.marching import Bounds, march
from pedgui.navigation.triangles import build_triangles

# scikit-fmm holds the GIL, so its raster grows coarser with the floor to keep each call short.
_PIXELS = 80_000
_PIXEL_RANGE = (0.1, 0.5)  # m
_MOST_PIXELS = 4_000_000


class Distances:
    """Fields over a grid's cells. They are infinite where there is no way.

    Every cell with a way has a linked neighbour that is strictly nearer, or is a source. In a
    periodic corridor no field wraps round: see `wrapped` in `pedgui.models.walking`.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._triangles = build_triangles(grid)

    def to_exits(self, exits: Sequence[int]) -> np.ndarray:
        """Metres from each cell to the nearest of some exits, with every door open.

        scikit-fmm solves this on a fine raster of the drawing, whatever the lattice. Marching on
        the graph then fills in the gaps that the raster is too coarse for. No raster holds a
        building of several levels, which has the graph alone.
        """
        values = self._at_exits(exits, np.ones(self._grid.count), None)
        if np.isfinite(values).any():
            bounds = Bounds() if self._grid.levels else Bounds(guide=self._raster_distance(exits))
            march(self._triangles, np.ones(len(values)), bounds, values)
        return values

    def cost_to_exits(
        self, exits: Sequence[int], cost: np.ndarray, shut: np.ndarray | None = None
    ) -> np.ndarray:
        """The least sum of `cost` (a metre, by cell) to an exit, avoiding openings in `shut`."""
        return self.spread(self._at_exits(exits, cost, shut), cost, shut)

    def spread(
        self, values: np.ndarray, cost: np.ndarray | None = None, shut: np.ndarray | None = None
    ) -> np.ndarray:
        """Extend a field, in place, from the cells where it is finite. Infinite cost blocks."""
        grid = self._grid
        bounds = Bounds()
        if shut is not None and shut.any():
            bounds = Bounds(closed=slots_through(grid, grid.shut_crossings(shut)))
        cost = np.ones(grid.count) if cost is None else cost
        march(self._triangles, cost, bounds, values)
        return values

    def _at_exits(
        self, exits: Sequence[int], cost: np.ndarray, shut: np.ndarray | None
    ) -> np.ndarray:
        grid, links = self._grid, self._grid.exit_links
        usable = np.isin(links.exit, exits) & np.isfinite(cost[links.cell])
        if shut is not None and shut.any():
            usable &= ~grid.shut_crossings(shut)[grid.link_openings.of_exit_link]
        values = np.full(grid.count, np.inf)
        np.minimum.at(values, links.cell[usable], links.length[usable] * cost[links.cell[usable]])
        return values

    @cached_property
    def _raster(self) -> tuple[Lattice, np.ndarray]:
        walkable_area = self._grid.walkable_area
        pixel = float(np.clip(math.sqrt(walkable_area.area / _PIXELS), *_PIXEL_RANGE))
        pixel = max(pixel, math.sqrt(walkable_area.envelope.area / _MOST_PIXELS))
        lattice = Lattice.covering("square", pixel, walkable_area)
        # Half a pixel off each wall, so that the thinnest wall has a blocked pixel in it.
        return lattice, lattice.inside(walkable_area.buffer(-0.505 * pixel, quad_segs=2))

    def _raster_distance(self, exits: Sequence[int]) -> np.ndarray:
        # The default model needs neither, and they take a tenth of its shortest runs to load.
        import skfmm
        from scipy.ndimage import binary_dilation, map_coordinates

        grid = self._grid
        lattice, free = self._raster
        pixel = lattice.spacing[0]
        start = 2 * pixel  # the front starts this far from the exits
        boundary = np.concatenate([grid.exit_boundaries[exit_].points for exit_ in exits])
        window = np.mgrid[-4:5, -4:5].reshape(2, -1).T
        under = np.unique(np.column_stack(lattice.locate(boundary)), axis=0)
        around = np.clip((under[:, None] + window).reshape(-1, 2), 0, np.array(free.shape) - 1)
        row, column = np.unique(around[free[tuple(around.T)]], axis=0).T
        points = lattice.centres(row, column)
        distance, nearest = cKDTree(boundary).query(points)
        seen = in_sight(grid.walkable_area, points, points + 0.99 * (boundary[nearest] - points))
        level = np.full(free.shape, 4 * pixel)
        level[row[seen], column[seen]] = distance[seen] - start
        behind = level < 0
        if not (binary_dilation(behind) & free & ~behind).any():
            return np.empty(0)  # no guide, as the raster is too coarse to hold the exits
        field = skfmm.distance(np.ma.MaskedArray(level, ~free), dx=float(pixel))
        metres = np.ma.filled(field + start, np.nan)
        metres[row[seen], column[seen]] = distance[seen]
        position = ((grid.centres - lattice.start) / pixel).T[::-1]
        return np.asarray(np.nan_to_num(map_coordinates(metres, position, order=1), nan=np.inf))
