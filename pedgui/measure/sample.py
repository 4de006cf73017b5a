"""Reduces a second of motion, of individuals or densities, to a list of visits to cells.

Time spent and distance walked are all that Edie's definitions need: over an area A and a time T,
density = time spent / (A T), flow = distance / (A T), and speed = distance / time spent.
Empty cells are not listed, so whatever reads a sample costs only as much as there are people.
"""

import math
from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import greatest, unsigned
from pedgui.base.jit import lean_kernel
from pedgui.grid.grid import Grid
from pedgui.measure.walks import LEAST_LOSS, Paces, frames_on_floor
from pedgui.models.motion import Flows, Tracks

NOBODY = 1e-9  # person-seconds


class Visits(NamedTuple):
    """Each is the unbroken stay of one person on one cell, or of one group of a density model."""

    cells: np.ndarray
    rows: np.ndarray  # of the paces: a column of the tracks, or group × cells + cell
    presence: np.ndarray  # person-seconds
    last_frames: np.ndarray  # of the tracks


class Sample(NamedTuple):
    """About a second of motion. One of no duration counts as one second of standing."""

    duration: float  # s
    visits: Visits
    paces: Paces


def sample_tracks(tracks: Tracks, paces: Paces, riding: np.ndarray | None = None) -> Sample:
    """The sample of individuals who moved at these paces.

    `riding` (frames, people) flags those in lifts. They visit no cell, so no map has them.
    """
    cells = tracks.cells
    if riding is not None:  # the step into the car still counts for the landing
        cells = cells.copy()
        np.copyto(cells[1:], tracks.cells[:-1], where=riding[1:] & ~riding[:-1])
    changes = np.zeros(len(tracks.ids), np.int32)
    _count_changes(cells, changes)
    visits = _room_for(len(changes) + int(changes.sum()))
    count = _list_visits(cells, changes, float(tracks.dt), visits)
    visits = Visits._make(column[:count] for column in visits)
    if riding is not None:
        frames = visits.last_frames
        kept = ~(riding[frames, visits.rows] & riding[np.maximum(frames - 1, 0), visits.rows])
        visits = Visits._make(column[kept] for column in visits)
    if not tracks.duration:
        visits.presence[:] = 1
    return Sample(tracks.duration or 1.0, visits, paces)


def sample_flows(grid: Grid, flows: Flows, free_speed: float) -> Sample:
    """The sample of densities that walk at `free_speed` m/s on an empty floor."""
    duration = flows.duration or 1.0
    moved = np.zeros((*flows.after.shape, 2))
    _add_links(flows.sent, grid.neighbours, grid.link_vectors, moved)
    links, size = grid.exit_links, flows.after.size
    last_steps = links.outward * links.length[:, None]
    np.add.at(moved.swapaxes(0, 1), links.cell, flows.left.T[..., None] * last_steps[:, None])
    paces = Paces(moved.reshape(-1, 2), np.empty(size), np.empty(size), np.zeros(size, bool))
    visits = _room_for(size)
    count = _list_contents(flows.before, flows.after, duration, free_speed, paces, visits)
    return Sample(duration, Visits._make(column[:count] for column in visits), paces)


def _room_for(count: int) -> Visits:
    cells, rows = np.empty((2, count), np.uint32)
    return Visits(cells, rows, np.empty(count), np.empty(count, np.int32))


@lean_kernel
def _list_contents(
    before: np.ndarray,
    after: np.ndarray,
    duration: float,
    free_speed: float,
    paces: Paces,
    visits: Visits,
) -> int:
    """Fill `visits` and return their number. `paces` comes with person-metres as velocities."""
    count = 0
    for group in range(len(after)):
        for cell in range(after.shape[1]):
            row, visit = unsigned(group * after.shape[1] + cell), unsigned(count)
            presence = (before[group, cell] + after[group, cell]) * (duration / 2)
            scale = 1 / greatest(presence, NOBODY)
            x, y = scale * paces.velocities[row, 0], scale * paces.velocities[row, 1]
            paces.velocities[row, 0], paces.velocities[row, 1] = x, y
            paces.speeds[row] = speed = math.sqrt(x * x + y * y)
            lost = 1 - speed / free_speed
            paces.queuing[row] = lost * (lost > LEAST_LOSS)
            visits.cells[visit], visits.rows[visit] = cell, row
            visits.presence[visit], visits.last_frames[visit] = presence, 0
            count += presence > NOBODY
    return count


@lean_kernel
def _count_changes(cells: np.ndarray, changes: np.ndarray) -> None:
    """Count how often each person changes cell after the first step."""
    for frame in range(2, len(cells)):
        before, after = cells[frame - 1], cells[frame]
        for column in range(len(changes)):
            changes[column] += before[column] != after[column]


@lean_kernel
def _list_visits(cells: np.ndarray, changes: np.ndarray, dt: float, visits: Visits) -> int:
    """Fill `visits`, and return their number. A step counts for the cell on which it ends."""
    count = 0
    for column in range(len(changes)):
        first, last = frames_on_floor(cells, column)
        if cells[last, column] < 0:
            continue
        visit = unsigned(count)
        if changes[column] == 0 or first == last:
            visits.cells[visit], visits.rows[visit] = cells[last, column], column
            visits.presence[visit], visits.last_frames[visit] = (last - first) * dt, last
        else:
            previous, began = cells[first + 1, column], first
            # Writing the visit in hand at every frame is quicker than guessing where it ends.
            for frame in range(first + 1, last + 1):
                cell = cells[unsigned(frame), column]
                visit = unsigned(visit + (cell != previous))
                began += (frame - 1 - began) * (cell != previous)
                visits.cells[visit], visits.rows[visit] = cell, column
                visits.presence[visit], visits.last_frames[visit] = (frame - began) * dt, frame
                previous = cell
        count = visit + 1
    return count


@lean_kernel
def _add_links(
    sent: np.ndarray, neighbours: np.ndarray, vectors: np.ndarray, moved: np.ndarray
) -> None:
    """Half of each link's length is walked in each of its cells."""
    for group in range(len(sent)):
        own, sums = sent[group], moved[group]
        for cell in range(len(neighbours)):
            x = y = 0.0
            for slot in range(neighbours.shape[1]):
                if own[cell, slot] > 0:
                    other, half = unsigned(neighbours[cell, slot]), own[cell, slot] / 2
                    dx, dy = half * vectors[cell, slot, 0], half * vectors[cell, slot, 1]
                    x, y = x + dx, y + dy
                    sums[other, 0] += dx
                    sums[other, 1] += dy
            sums[cell, 0] += x
            sums[cell, 1] += y
