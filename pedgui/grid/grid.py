"""The cell graph that every model runs on, whatever the lattice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry.base import BaseGeometry

from pedgui.grid.ambiguities import Ambiguity
from pedgui.grid.boundary_samples import BoundarySamples
from pedgui.grid.cells import Cells
from pedgui.grid.corridor import Corridor
from pedgui.grid.exits import ExitLinks
from pedgui.grid.flights import Flight
from pedgui.grid.lattice import Lattice
from pedgui.grid.link_openings import LinkOpenings as LinkOpenings
from pedgui.grid.link_openings import find_link_openings
from pedgui.grid.narrowings import ClosedGap
from pedgui.grid.openings import Opening, crossings
from pedgui.grid.parts import PARTS_APART, LevelPart, Shaft, Strip
from pedgui.layout.elements import Element
from pedgui.layout.predicates import contains_xy
from pedgui.layout.shapes import shifted


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells and the links between them. All coordinates are relative to `origin`.

    The first `lattice.directions` slots of a cell are the lattice's directions, anticlockwise
    from +x. Later slots hold the links that cut cells need. Links are symmetric, stay on the
    floor, and those with a width connect everything that the floor connects.

    Grids of equal geometry share their arrays, so nothing may write to them.
    """

    origin: np.ndarray
    walkable_area: BaseGeometry  # without the gaps that are too narrow
    cells: Cells
    centres: np.ndarray  # (cells, 2)
    areas: np.ndarray  # the floor that each cell stands for
    neighbours: np.ndarray  # (cells, slots); -1 where there is none
    link_widths: np.ndarray  # (cells, slots): the shared side; 0 between diagonal squares
    exit_links: ExitLinks
    exit_boundaries: tuple[BoundarySamples, ...]
    openings: tuple[Opening, ...]  # the exits come first, in the layout's order
    #: Rows of exit link, opening and forward, for what a link passes without crossing its line.
    passed_on_leaving: np.ndarray
    flights: tuple[Flight, ...]  # one for each stair, in the layout's order
    ambiguities: tuple[Ambiguity, ...]
    closed_gaps: tuple[ClosedGap, ...]
    corridor: Corridor | None  # if periodic; its exit links then only give the direction

    @property
    def lattice(self) -> Lattice:
        """The pattern of tiles that the cells were cut from."""
        return self.cells.lattice

    @property
    def count(self) -> int:
        """The number of cells."""
        return len(self.areas)

    @property
    def cell_size(self) -> float:
        """The square root of a whole tile's area."""
        return float(self.lattice.tile_area**0.5)

    @property
    def period(self) -> np.ndarray:
        """From one end of a periodic corridor to the other; otherwise zero."""
        return self.corridor.period if self.corridor else np.zeros(2)

    @cached_property
    def link_vectors(self) -> np.ndarray:
        """(cells, slots, 2), the short way round a periodic corridor; zero without a link."""
        vectors = np.zeros((*self.neighbours.shape, 2), np.float32)
        for slot, other in enumerate(self.neighbours.T):
            vectors[:, slot] = (
                self.unwrap(self.centres[other] - self.centres) * (other >= 0)[:, None]
            )
        return vectors

    @cached_property
    def link_lengths(self) -> np.ndarray:
        """(cells, slots), in metres; zero without a link."""
        return np.asarray(np.hypot(self.link_vectors[..., 0], self.link_vectors[..., 1]))

    @cached_property
    def open_neighbours(self) -> np.ndarray:
        """`neighbours` without the links that join the ends of a periodic corridor."""
        if not self.corridor:
            return self.neighbours
        along = self.centres @ self.period / (self.period @ self.period)
        return np.where(np.abs(along[self.neighbours] - along[:, None]) > 0.5, -1, self.neighbours)

    @cached_property
    def in_the_open(self) -> np.ndarray:
        """By cell: it and all around it are whole tiles, and linked."""
        whole = np.zeros(self.count + 1, bool)  # the last stands for no neighbour
        whole[self.cells.index[self.cells.whole]] = True
        around = whole[self.open_neighbours[:, : self.lattice.directions]]
        return np.asarray(whole[:-1] & around.all(axis=1))

    @cached_property
    def link_openings(self) -> LinkOpenings:
        """The openings that each link and each exit link crosses."""
        return find_link_openings(
            self.openings,
            self.centres,
            self.open_neighbours,
            self.exit_links,
            self._longest_link,
            self.passed_on_leaving,
        )

    @property
    def exit_doorways(self) -> np.ndarray:
        """By exit link: its exit's opening, or that of the doorway or the side that limits it."""
        doorways = self.exit_links.exit.copy()
        for link, opening, _ in self.passed_on_leaving.tolist():
            if self.openings[opening].kind == "exit":
                doorways[link] = opening
        return doorways

    def unwrap(self, vectors: np.ndarray) -> np.ndarray:
        """Displacements (..., 2) without their jumps between the ends of a periodic corridor."""
        if not self.corridor:
            return vectors
        laps = np.rint(vectors @ self.period / (self.period @ self.period))
        return np.asarray(vectors - laps[..., None] * self.period)

    @cached_property
    def levels(self) -> dict[str, LevelPart]:
        """The levels that have a floor, by name; none unless there are several."""
        return {}

    @cached_property
    def strips(self) -> tuple[Strip, ...]:
        """The stairs, ramps and escalators between levels."""
        return ()

    @cached_property
    def shafts(self) -> tuple[Shaft, ...]:
        """The lifts."""
        return ()

    def local(self, shape: BaseGeometry, level: str = "") -> BaseGeometry:
        """A shape on a level of the layout, in the grid's coordinates."""
        return shifted(shape, -self.origin)

    def shape_of(self, element: Element) -> BaseGeometry:
        """An element's shape in the grid's coordinates."""
        return self.local(element.shape, element.level)

    def floor_of(self, level: str) -> BaseGeometry:
        """The part of `walkable_area` that is one level."""
        return self.walkable_area

    def to_space(self, points: np.ndarray) -> np.ndarray:
        """Points (..., 2) of the grid as the layout's x, y and z. On a single level, z is 0."""
        return np.concatenate([self.to_layout(points), np.zeros((*points.shape[:-1], 1))], axis=-1)

    def level_at(self, points: np.ndarray) -> np.ndarray:
        """The place in `layout.all_levels` of each point (..., 2); on a connector, the nearest."""
        return np.zeros(points.shape[:-1], np.int32)

    def to_layout(self, points: np.ndarray) -> np.ndarray:
        """Points (..., 2) of the grid in the layout's coordinates."""
        return np.asarray(points + self.origin)

    def locate(self, points: np.ndarray) -> np.ndarray:
        """The cell that each point (count, 2) lies in, or -1 off the floor."""
        return self.cells.locate(points)

    def cells_in(self, shape: BaseGeometry) -> np.ndarray:
        """The cells whose centres lie in a polygon."""
        if shape.is_empty:
            return np.empty(0, int)
        low, high = np.reshape(shape.bounds, (2, 2))
        near = self.cells_within((low + high) / 2, float(np.hypot(*(high - low))) / 2)
        # Off the exact centre, so that an outline through the centres takes one side only.
        return np.asarray(near[contains_xy(shape, *(self.centres[near] + 1e-6).T)])

    def cells_within(self, point: np.ndarray, radius: float) -> np.ndarray:
        """The cells whose centres lie in a circle, whatever walls stand between."""
        return np.array(self._tree.query_ball_point(point, radius, return_sorted=True), int)

    def links_across(self, line: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Cell, slot and sign (1 to the left) of the links that cross a line (2 ends, 2)."""
        reach = float(np.hypot(*(line[1] - line[0]))) / 2 + self._longest_link
        near = self.cells_within(line.mean(axis=0), reach)
        which, slot = np.nonzero(self.open_neighbours[near] >= 0)
        cell = near[which]
        ends = self.centres[self.neighbours[cell, slot]]
        leaves = np.abs(ends - self.centres[cell]).max(axis=1, initial=0) > PARTS_APART / 2
        ends[leaves] = (self.centres[cell] + self.link_vectors[cell, slot])[leaves]
        sign = crossings(self.centres[cell], ends, line)
        return cell[sign != 0], slot[sign != 0], sign[sign != 0]

    def shut_crossings(self, shut: np.ndarray) -> np.ndarray:
        """Whether each crossing has an opening flagged in `shut`. Index -1 gives False."""
        return np.append(
            np.logical_or.reduceat(shut[self.link_openings.opening], self.link_openings.first[:-1]),
            False,
        )

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self.centres, balanced_tree=False)

    @cached_property
    def _longest_link(self) -> float:
        return float(self.link_lengths.max(initial=0))
