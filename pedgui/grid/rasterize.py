"""Lays a grid on a layout."""

import numpy as np
from shapely.geometry.base import BaseGeometry

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_CELLS, MAX_LATTICE_SITES
from pedgui.base.progress import Progress, silent
from pedgui.grid.cells import cut_cells
from pedgui.grid.corridor import Corridor
from pedgui.grid.exits import link_exits
from pedgui.grid.grid import Grid
from pedgui.grid.lattice import Lattice
from pedgui.grid.links import link_cells
from pedgui.grid.mouths import Mouth, find_mouth
from pedgui.grid.narrowings import MIN_GAP, close_narrow_gaps
from pedgui.grid.openings import Opening, find_openings
from pedgui.layout.elements import Exit
from pedgui.layout.floor import local_origin, walkable_floor
from pedgui.layout.layout import GridKind, Layout
from pedgui.layout.shapes import shifted

_NO_MOUTH = Mouth(np.empty((0, 2)), np.empty((0, 2)), np.empty(0))
_UNIT_HINT = "Check the unit that the plan was drawn in: pedgui counts in metres."


def rasterize(
    layout: Layout, kind: GridKind = "square", cell_size: float = 0.4, progress: Progress = silent
) -> Grid:
    """Build the cell graph. Whole cells have the area `cell_size` squared on either lattice."""
    progress("Finding the floor", 0.0)
    x, y = local_origin(layout)
    origin = np.array([x, y])
    floor = walkable_floor(layout, (x, y))
    _refuse_oversize(floor, cell_size)
    floor, closed_gaps = close_narrow_gaps(floor)
    if floor.is_empty:
        raise InputError(f"No part of the floor is {MIN_GAP} m wide. {_UNIT_HINT}")
    exits = layout.of(Exit)
    exit_shapes = [shifted(exit_.shape, -origin) for exit_ in exits]
    corridor = Corridor.find(floor, exit_shapes) if layout.simulation.periodic else None
    lattice = (
        corridor.lattice(kind, cell_size) if corridor else Lattice.covering(kind, cell_size, floor)
    )
    progress("Cutting cells", 0.15)
    cells = cut_cells(floor, lattice)
    progress("Linking cells", 0.5)
    graph = link_cells(floor, cells, corridor)
    progress("Finding openings", 0.7)
    mouths = [find_mouth(shape, floor) for shape in exit_shapes]
    usable = [mouth if mouth.width >= MIN_GAP else _NO_MOUTH for mouth in mouths]
    openings = [
        Opening("exit", _span(mouth, shape), mouth.width, exit_)
        for exit_, shape, mouth in zip(exits, exit_shapes, mouths, strict=True)
    ]
    return Grid(
        origin=origin,
        floor=floor,
        cells=cells,
        centres=graph.centres,
        areas=graph.areas,
        neighbours=graph.neighbours,
        link_widths=graph.widths,
        exit_links=link_exits(exit_shapes, usable, floor, cells, graph),
        exit_mouths=tuple(usable),
        openings=(*openings, *find_openings(layout, floor, origin)),
        closed_gaps=tuple(closed_gaps),
        corridor=corridor,
    )


def _span(mouth: Mouth, shape: BaseGeometry) -> np.ndarray:
    """Two points of an exit that lie far apart."""
    if not len(mouth.points):
        return np.reshape(shape.bounds, (2, 2))
    return np.asarray(mouth.points[[0, np.hypot(*(mouth.points - mouth.points[0]).T).argmax()]])


def _refuse_oversize(floor: BaseGeometry, cell_size: float) -> None:
    if floor.is_empty:
        raise InputError("There is no floor to walk on. Draw a room that obstacles do not cover.")
    left, bottom, right, top = floor.bounds
    # Tiles that walls cut cost far more than whole ones.
    cells = max(floor.area / cell_size**2, 5 * floor.length / cell_size)
    sites = (right - left + 2) * (top - bottom + 2) / cell_size**2
    if cells > MAX_CELLS or sites > MAX_LATTICE_SITES:
        raise InputError(
            f"The floor spans {right - left:,.0f} × {top - bottom:,.0f} m, too much for cells of "
            f"{cell_size:.2g} m: the limits are {MAX_CELLS:,} cells on the floor and "
            f"{MAX_LATTICE_SITES:,} in its bounding box. {_UNIT_HINT}"
        )
