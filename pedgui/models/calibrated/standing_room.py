"""Where in each cell a body can stand, clear of the walls."""

from typing import NamedTuple

import numpy as np

from pedgui.base.jit import lean_kernel
from pedgui.grid.bins import Bins, Walls, bin_segments, bins_around, to_segment
from pedgui.grid.chords import outline_of
from pedgui.grid.grid import Grid
from pedgui.models.scene import Scene

_BODY_RADIUS = 0.18  # m
_LARGEST_RADIUS = 0.45  # cell sizes
_MARGIN = 0.02  # m that a step keeps from a corner, whatever the rounding
_GRAZING = 0.15  # m
_OTHER_WALL = 0.5  # cosine; a wall that lies in a more different direction is a second one
# By the distance to a wall, in m: how far the disc moves off it, and how much people shy from it.
_SHIFT = (0.0, 0.1, 0.2, 0.3, 0.5, 0.8), (0.29, 0.19, 0.1, 0.05, 0.05, 0.0)
_SHYNESS = (0.1, 0.2, 0.3, 0.8), (2.5, 1.2, 1.0, 0.0)
_REACH = 0.8  # m


class StandingRoom(NamedTuple):
    """A disc for each cell. Any straight line between linked cells' discs stays on the floor."""

    discs: np.ndarray  # (cells, 3): the middle, from the cell's centre, and the radius
    off_walls: np.ndarray  # (cells, 2): leads away from the walls; about 1 long beside one
    grazing: np.ndarray  # by cell: a bit for each link that passes too near a corner


def find_standing_room(scene: Scene) -> StandingRoom:
    """The discs in which the middle of a body may lie."""
    grid = scene.grid
    segments = outline_of(grid.walkable_area).walls
    away = np.zeros((grid.count, 2, 2))
    _find_nearest_walls(segments, bin_segments(segments, 1.0), grid.centres, away)
    near = np.flatnonzero(away[:, 0, 0] ** 2 + away[:, 0, 1] ** 2)
    distances = np.linalg.norm(away[near], axis=2, keepdims=True)
    directions = away[near] / np.maximum(distances, 1e-9)
    shift, off_walls = np.zeros((2, grid.count, 2), np.float32)
    shift[near] = (directions * np.interp(distances, *_SHIFT)).sum(axis=1)
    off_walls[near] = (directions * np.interp(distances, *_SHYNESS)).sum(axis=1)

    radius = np.full(grid.count, _LARGEST_RADIUS * grid.cell_size, np.float32)
    walls = Walls(segments, float(radius[0]) + _BODY_RADIUS)
    _keep_to_own_side(grid, shift, radius)
    beside_walls = near[distances[:, 0, 0] < 1.25 * grid.cell_size]
    grazing = _keep_steps_on_the_floor(grid, walls, beside_walls, shift, radius)
    middles = grid.centres[near] + shift[near]
    radius[near] = np.minimum(radius[near], walls.clearances(middles, middles) - _BODY_RADIUS)
    return StandingRoom(np.column_stack([shift, np.maximum(radius, 0)]), off_walls, grazing)


def _keep_to_own_side(grid: Grid, shift: np.ndarray, radius: np.ndarray) -> None:
    """No disc reaches over a door's line, or someone who waits there would be counted through."""
    ends = [opening.ends for opening in grid.openings if opening.kind != "gap"]
    lines = Walls(np.reshape(ends, (-1, 2, 2)), grid.cell_size)
    cells = np.unique(np.nonzero(grid.link_openings.of_link >= 0)[0])
    centres = grid.centres[cells]
    shift[cells[lines.clearances(centres, centres + shift[cells]) < _MARGIN]] = 0
    middles = centres + shift[cells]
    radius[cells] = np.minimum(radius[cells], lines.clearances(middles, middles) - _MARGIN)


def _keep_steps_on_the_floor(
    grid: Grid, walls: Walls, cells: np.ndarray, shift: np.ndarray, radius: np.ndarray
) -> np.ndarray:
    """Shrink the discs at the links of these cells, or move them back, where a wall is too near.

    Returns the links that still graze one.
    """
    exits = grid.exit_links
    starts = grid.centres[exits.cell] + shift[exits.cell]
    shift[exits.cell[walls.clearances(starts, exits.point) < 1e-4]] = 0
    radius[exits.cell] = 0
    which, slot = np.nonzero(grid.neighbours[cells] >= 0)
    cell = cells[which]
    other, vectors = grid.neighbours[cell, slot], grid.link_vectors[cell, slot]
    links, grazes = np.arange(len(cell)), np.zeros(len(cell), bool)
    while len(links):
        first, second, centres = cell[links], other[links], grid.centres[cell[links]]
        room = walls.clearances(centres + shift[first], centres + vectors[links] + shift[second])
        grazes[links] = room < _GRAZING
        for end in (first, second):
            np.minimum.at(radius, end, (room - _MARGIN).astype(np.float32))
        # The link between the centres themselves is known to be on the floor.
        tight = np.append(first[room < _MARGIN], second[room < _MARGIN])
        moved_back = np.zeros(grid.count, bool)
        moved_back[tight] = shift[tight].any(axis=1)
        shift[tight] = 0
        links = np.flatnonzero(moved_back[cell] | moved_back[other])
    grazing = np.zeros(grid.count, np.uint32)
    np.bitwise_or.at(grazing, cell[grazes], (1 << slot[grazes]).astype(np.uint32))
    return grazing


@lean_kernel
def _find_nearest_walls(
    walls: np.ndarray, bins: Bins, centres: np.ndarray, away: np.ndarray
) -> None:
    """Fill (cells, 2, 2) with the vectors from the nearest wall, and from the next other one."""
    for cell in range(len(centres)):
        x, y = centres[cell, 0], centres[cell, 1]
        left, right, bottom, top = bins_around(bins, x, y, x, y, _REACH)
        first_x = first_y = 0.0
        for rank in range(2):
            nearest = _REACH
            for row in range(bottom, top):
                start = row * bins.columns
                for entry in range(bins.first[start + left], bins.first[start + right]):
                    dx, dy = to_segment(x, y, walls, bins.items[entry])
                    distance = (dx * dx + dy * dy) ** 0.5
                    if distance < nearest and dx * first_x + dy * first_y < _OTHER_WALL * distance:
                        nearest, away[cell, rank, 0], away[cell, rank, 1] = distance, -dx, -dy
            if nearest == _REACH:
                break
            first_x, first_y = -away[cell, 0, 0] / nearest, -away[cell, 0, 1] / nearest
