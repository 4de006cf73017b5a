"""Counting lines."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from pedgui.base.branchless import greatest
from pedgui.base.jit import lean_kernel
from pedgui.grid.bins import to_segment
from pedgui.grid.grid import Grid
from pedgui.layout.elements import Measure
from pedgui.layout.shapes import segments
from pedgui.layout.walkable_area import REACH
from pedgui.measure.crossed_links import CrossedLinks, crossed_links
from pedgui.measure.crossings import Crossings
from pedgui.measure.reading import Reading
from pedgui.measure.sample import Sample
from pedgui.measure.space import Space
from pedgui.models.motion import Flows, State, Tracks

_CLEAR = 1.5  # m from a line; whoever comes back from there has made a return trip
_STAYING = int(State.STAYING)


class _Tallies(NamedTuple):
    """By person or by group."""

    net: np.ndarray  # crossings to the left less those to the right
    most: np.ndarray  # its record, either way


class LineGauge:
    """Counts people in both directions. Someone who steps back and crosses again counts once.

    Someone who has been well clear of the line, or has stayed at a stop, counts anew.
    People are followed a little beyond the exit, so that a line drawn on an exit counts them.
    `number` is the line's among the crossings, and `walkers` the number of people or of groups.
    """

    def __init__(
        self, measure: Measure, grid: Grid, space: Space, number: int, walkers: int
    ) -> None:
        self.name = measure.name
        self._grid, self._number = grid, number
        shape = grid.shape_of(measure)
        self._pieces = segments(shape)
        self._space = space
        self._in_plan = self._pieces + space.offset(measure.level)
        walkways = [
            grid.local(it.footprint, measure.level)
            for it in (strip.element for strip in grid.strips)
            if measure.level in (it.level, it.to_level)
        ]
        floors = [grid.floor_of(measure.level), *walkways]
        near_floor = shapely.union_all(shapely.intersection(floors, shape.buffer(2 * REACH)))
        on_floor = shape.intersection(near_floor.buffer(1e-3)).length
        self.width = float(on_floor or shape.length * near_floor.intersects(shape.buffer(REACH)))
        self._count = 0.0
        self._tallies = _Tallies(np.zeros(walkers), np.zeros(walkers))

    def read_tracks(self, tracks: Tracks, sample: Sample, crossings: Crossings) -> Reading:
        """The count so far, and the speed of the individuals who have just added to it."""
        speeds, turns = sample.paces.speeds, np.zeros(len(tracks.ids))
        new, speed = _count_turns(crossings, self._number, tracks.ids, speeds, turns, self._tallies)
        self._count += new
        if not self._grid.corridor:  # where laps add up, and the jump at the ends is no walk
            columns = self._tallies.most.take(tracks.ids).nonzero()[0].astype(np.uint32)
            ends = self._space.in_plan(tracks.positions[-1:], columns)[0]
            _forget_those_clear(
                self._in_plan, tracks.ids, tracks.states, ends, columns, self._tallies
            )
        return Reading(people=self._count, speed=speed)

    def read_flows(self, flows: Flows, sample: Sample) -> Reading:
        """The count so far, and the speed of the densities that are crossing."""
        links = self._grid.exit_links
        cell, slot, sign, exit_sign = self._crossed
        passed = np.hstack([flows.sent[:, cell, slot] * sign, flows.left * exit_sign])
        net, most = self._tallies
        net += passed.sum(axis=1)
        np.maximum(most, np.abs(net), out=most)
        self._count = float(most.sum())
        speeds = sample.paces.speeds.reshape(len(passed), -1)[:, np.append(cell, links.cell)]
        weights = np.abs(passed)
        speed = (weights * speeds).sum() / weights.sum() if weights.sum() > 1e-6 else math.nan
        return Reading(people=self._count, speed=float(speed))

    @cached_property
    def _crossed(self) -> CrossedLinks:
        return crossed_links(self._grid, self._pieces)


@lean_kernel
def _count_turns(
    crossings: Crossings,
    line: int,
    ids: np.ndarray,
    speeds: np.ndarray,
    turns: np.ndarray,
    tallies: _Tallies,
) -> tuple[float, float]:
    """How far people have gone beyond their records, and their mean m/s. `turns` is zeros."""
    for step in range(len(crossings.columns)):
        if crossings.lines[step] == line:
            turns[crossings.columns[step]] += crossings.signs[step]
    total = travel = 0.0
    for column in crossings.columns:
        person = ids[column]
        tallies.net[person] += turns[column]
        new = greatest(abs(tallies.net[person]) - tallies.most[person], 0.0)
        tallies.most[person] += new
        total, travel, turns[column] = total + new, travel + new * speeds[column], 0
    return total, travel / total if total else math.nan


@lean_kernel
def _forget_those_clear(
    pieces: np.ndarray,
    ids: np.ndarray,
    states: np.ndarray,
    positions: np.ndarray,
    columns: np.ndarray,
    tallies: _Tallies,
) -> None:
    for column in columns:
        x, y, is_near = positions[column, 0], positions[column, 1], False
        for piece in range(len(pieces)):
            dx, dy = to_segment(float(x), float(y), pieces, piece)
            is_near |= dx * dx + dy * dy <= _CLEAR**2
        if not is_near or states[column] == _STAYING:
            tallies.net[ids[column]] = tallies.most[ids[column]] = 0


def points_along(measure: Measure, grid: Grid, most: int) -> tuple[np.ndarray, np.ndarray]:
    """Distances along a line, about a cell apart, and the cell at each (-1 off the floor)."""
    shape = grid.shape_of(measure)
    if shape.is_empty:  # far off its level's floor
        return np.arange(2.0), np.full(2, -1)
    count = int(np.clip(shape.length / grid.cell_size, 2, most))
    distances = (np.arange(count) + 0.5) * shape.length / count
    points = shapely.get_coordinates(shapely.line_interpolate_point(shape, distances))
    return distances, grid.locate(points)
