"""The faces that people flow through: between whole cells, at cut cells, and into exits."""

from typing import NamedTuple

import numpy as np

from pedgui.grid.grid import Grid
from pedgui.models.scene import Scene
from pedgui.navigation.sweeping import Bridges, Sweeper, build_sweeper

_EAST, _NORTH, _WEST, _SOUTH = _SIDES = 0, 2, 4, 6  # slots of the grid
#: In cells. The potential sees no widths, so a sliver of a face would draw a crowd and jam it.
#: The openings' true widths limit the flow instead.
_NARROWEST = 0.5
_LONGEST_RUN = 512  # so that a run's numbers stay in the processor's first cache


class Faces(NamedTuple):
    """Regular faces come first, then those of cut cells, then a face for each exit link."""

    start: np.ndarray  # cells
    end: np.ndarray  # of an exit's face: its own cell again
    slots: np.ndarray  # (faces, 2): of the link from the start, and from the end
    width: np.ndarray
    length: np.ndarray
    axis: np.ndarray  # 0 or 1 if the face is a side of a tile; otherwise -1
    regular: int
    inner: int  # how many are no exits
    #: (runs, 6): first face, count, and the first of each of the stencil's four cells. Along a
    #: run all five rise by one, which lets the compiler vectorize.
    runs: np.ndarray
    #: (runs, 6): likewise the first cell, count, and the first to the east, west, north and south.
    cell_runs: np.ndarray
    open_to: np.ndarray  # (groups, exit links)
    outward: np.ndarray  # (exit links, 2), along the lattice's axes
    per_area: np.ndarray  # by cell


class OpeningFaces(NamedTuple):
    """Opening n is crossed by `faces[first[n]:first[n + 1]]`."""

    first: np.ndarray
    faces: np.ndarray
    width: np.ndarray


def build_faces(scene: Scene) -> Faces:
    """The faces of a scene's square grid."""
    grid, links = scene.grid, scene.grid.exit_links
    stencils = [_stencils(grid, ahead, behind) for ahead, behind in ((0, 4), (2, 6))]
    stencil = np.concatenate(stencils)
    slot = np.repeat([_EAST, _NORTH], [len(part) for part in stencils])
    rest = (grid.link_widths > 0) & (grid.neighbours >= 0)
    rest[stencil[:, 1], slot] = rest[stencil[:, 2], slot + 4] = False
    cut, cut_slot = np.nonzero(rest)
    once = np.isin(cut_slot, (_EAST, _NORTH)) | (
        ~np.isin(cut_slot, _SIDES) & (cut < grid.neighbours[cut, cut_slot])
    )
    start, slot = np.append(stencil[:, 1], cut[once]), np.append(slot, cut_slot[once])
    end = grid.neighbours[start, slot]
    back = (grid.neighbours[end] == start[:, None]).argmax(axis=1)
    axis = np.where(np.isin(slot, _SIDES), slot // 2, -1)
    runs = _runs(stencil, np.diff(axis[: len(stencil)], prepend=0) > 0)
    sides = _sides(grid)
    outward = (links.outward @ (1, 1j)) * np.exp(-1j * grid.lattice.angle)
    widths = np.maximum(grid.link_widths[start, slot], _NARROWEST * grid.cell_size)
    return Faces(
        start=np.append(start, links.cell).astype(np.uint32),
        end=np.append(end, links.cell).astype(np.uint32),
        slots=np.column_stack([slot, back]).astype(np.uint8),
        width=np.append(widths, np.maximum(links.width, grid.cell_size)),
        length=np.append(grid.link_lengths[start, slot], links.length),
        axis=axis.astype(np.int8),
        regular=len(stencil),
        inner=len(start),
        # In the order of their cells, so that both axes find a row while it is in the cache.
        runs=runs[np.argsort(runs[:, 3], kind="stable")],
        cell_runs=_runs(np.where(sides < 0, grid.count, sides), False),
        open_to=np.ascontiguousarray(scene.may_leave[:, links.exit] & _holds_exit(grid)),
        outward=np.column_stack([outward.real, outward.imag]),
        per_area=(1 / grid.areas).astype(np.float32),
    )


def build_opening_faces(grid: Grid, faces: Faces) -> OpeningFaces:
    """The faces that cross each of the grid's openings."""
    link_openings, inner = grid.link_openings, faces.inner
    crossing = np.append(
        link_openings.of_link[faces.start[:inner], faces.slots[:, 0]], link_openings.of_exit_link
    )
    pairs = [
        (opening, face)
        for face in np.flatnonzero(crossing >= 0).tolist()
        for opening in link_openings.opening[
            link_openings.first[crossing[face]] : link_openings.first[crossing[face] + 1]
        ].tolist()
    ]
    opening, face = np.array(sorted(pairs), int).reshape(-1, 2).T
    return OpeningFaces(
        first=np.searchsorted(opening, np.arange(len(grid.openings) + 1)),
        faces=face.astype(np.uint32),
        width=np.array([opening.width for opening in grid.openings]),
    )


def sweeper_for(scene: Scene) -> Sweeper:
    """The potential spreads through the same faces, but not round a periodic corridor."""
    grid, links = scene.grid, scene.grid.exit_links
    neighbours = np.where(grid.link_widths > 0, grid.open_neighbours, -1)
    neighbours[:, _SIDES] = -1
    cell, slot = np.nonzero(neighbours >= 0)
    bridges = Bridges(
        first=np.searchsorted(cell, np.arange(grid.count + 1)),
        to=neighbours[cell, slot],
        length=grid.link_lengths[cell, slot].astype(float),
    )
    to_goal = np.full((len(scene.groups), grid.count), np.inf)
    for distances, group in zip(to_goal, scene.groups, strict=True):
        own = np.isin(links.exit, group.exits) & _holds_exit(grid)
        np.minimum.at(distances, links.cell[own], links.length[own])
    return build_sweeper(_sides(grid), grid.cell_size, to_goal, bridges)


def _sides(grid: Grid) -> np.ndarray:
    """(cells, 4): the neighbours to the east, west, north and south, or -1."""
    slots = [_EAST, _WEST, _NORTH, _SOUTH]
    return np.where(grid.link_widths[:, slots] > 0, grid.open_neighbours[:, slots], -1)


def _runs(cells: np.ndarray, breaks: np.ndarray | bool) -> np.ndarray:
    """First row, length and first cells of each stretch of rows in which all cells rise by one."""
    begins = (np.diff(cells, axis=0, prepend=-9) != 1).any(axis=1) | breaks
    begins[::_LONGEST_RUN] = True
    first = np.flatnonzero(begins)
    counts = np.diff(first, append=len(cells))
    return np.ascontiguousarray(np.column_stack([first, counts, cells[first]]), np.int64)


def _holds_exit(grid: Grid) -> np.ndarray:
    """By exit link: its cell has a part of the exit, or lies within it."""
    return np.asarray((grid.exit_links.width > 0) | (grid.exit_links.length == 0))


def _stencils(grid: Grid, ahead: int, behind: int) -> np.ndarray:
    """(faces, 4): two cells on each side of the faces between whole cells along one axis.

    Where a wall or a cut cell ends the row, the last whole cell stands in for the next.
    """
    whole = np.append(np.abs(grid.areas / grid.lattice.tile_area - 1) < 0.02, False)
    full_side = 0.98 * grid.lattice.side_lengths[ahead]

    def onward(cell: np.ndarray, slot: int) -> np.ndarray:
        other = grid.neighbours[cell, slot]
        return np.where(whole[other] & (grid.link_widths[cell, slot] > full_side), other, cell)

    start = np.flatnonzero(whole)
    start = start[onward(start, ahead) != start]
    end = grid.neighbours[start, ahead]
    return np.column_stack([onward(start, behind), start, end, onward(end, ahead)])
