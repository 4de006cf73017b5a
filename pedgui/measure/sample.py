"""Reduces a second of motion, of individuals or densities, to time spent and distance walked.

These two are all that Edie's definitions need: over an area A and a time T,
density = time spent / (A T), flow = distance / (A T), and speed = distance / time spent.
"""

import math
from dataclasses import dataclass

import numpy as np

from pedgui.base.jit import inlined, lean_kernel
from pedgui.grid.grid import Grid
from pedgui.models.motion import Flows, Motion, Tracks


@dataclass(frozen=True, eq=False)
class Sample:
    duration: float
    presence: np.ndarray  # person-seconds by cell
    travel: np.ndarray  # person-metres by cell
    #: Of each person (people, 2), or of each group in each cell (groups, cells, 2). It comes from
    #: the displacement over the whole second, so zig-zag on the lattice does not count.
    velocities: np.ndarray


def take_sample(grid: Grid, motion: Motion) -> Sample:
    """A motion of no duration counts as one second of standing."""
    return _of_tracks(grid, motion) if isinstance(motion, Tracks) else _of_flows(grid, motion)


def _of_tracks(grid: Grid, tracks: Tracks) -> Sample:
    presence, travel = np.zeros((2, grid.count))
    velocities = np.zeros((len(tracks.ids), 2))
    speeds = np.zeros(len(tracks.ids))
    _add_tracks(
        tracks.positions, tracks.cells, tracks.dt, grid.period, velocities, speeds, presence, travel
    )
    if not tracks.duration:
        np.add.at(presence, tracks.cells[0, tracks.cells[0] >= 0], 1.0)
    return Sample(tracks.duration or 1.0, presence, travel, velocities)


def _of_flows(grid: Grid, flows: Flows) -> Sample:
    duration = flows.duration or 1.0
    presence = (flows.before + flows.after) / 2 * duration
    moved = np.zeros((*presence.shape, 2))
    _add_links(flows.sent, grid.neighbours, grid.link_vectors, moved)
    links = grid.exit_links
    last_steps = links.outward * links.length[:, None]
    np.add.at(moved.swapaxes(0, 1), links.cell, flows.left.T[..., None] * last_steps[:, None])
    travel = np.zeros(grid.count)
    _to_velocities(moved, presence, travel)
    return Sample(duration, presence.sum(axis=0), travel, moved)


@inlined
def short_way(x: float, y: float, period: np.ndarray) -> tuple[float, float]:
    """A displacement without its jump between the ends of a periodic corridor."""
    squared = period[0] ** 2 + period[1] ** 2
    if squared > 0:
        laps = math.floor((x * period[0] + y * period[1]) / squared + 0.5)
        return x - laps * period[0], y - laps * period[1]
    return x, y


@lean_kernel
def _add_tracks(
    positions: np.ndarray,
    cells: np.ndarray,
    dt: float,
    period: np.ndarray,
    velocities: np.ndarray,
    speeds: np.ndarray,
    presence: np.ndarray,
    travel: np.ndarray,
) -> None:
    frames, people = cells.shape
    for person in range(people):
        first, last = 0, frames - 1
        while first < last and cells[first, person] < 0:
            first += 1
        while first < last and cells[last, person] < 0:
            last -= 1
        if first < last:
            x, y = short_way(
                float(positions[last, person, 0] - positions[first, person, 0]),
                float(positions[last, person, 1] - positions[first, person, 1]),
                period,
            )
            time = (last - first) * dt
            velocities[person, 0], velocities[person, 1] = x / time, y / time
            speeds[person] = math.sqrt(x * x + y * y) / time
    for frame in range(1, frames):
        for person in range(people):
            cell = cells[frame, person]
            if cell >= 0 and cells[frame - 1, person] >= 0:
                presence[cell] += dt
                travel[cell] += speeds[person] * dt


@lean_kernel
def _add_links(
    sent: np.ndarray, neighbours: np.ndarray, vectors: np.ndarray, moved: np.ndarray
) -> None:
    """Half of each link's length is walked in each of its cells."""
    for group in range(len(sent)):
        for cell in range(len(neighbours)):
            for slot in range(neighbours.shape[1]):
                if sent[group, cell, slot] > 0:
                    for axis in range(2):
                        half = sent[group, cell, slot] * vectors[cell, slot, axis] / 2
                        moved[group, cell, axis] += half
                        moved[group, neighbours[cell, slot], axis] += half


@lean_kernel
def _to_velocities(moved: np.ndarray, presence: np.ndarray, travel: np.ndarray) -> None:
    """Add the lengths of `moved` to `travel`, and divide it by `presence` in place."""
    for group in range(len(moved)):
        for cell in range(len(travel)):
            x, y = moved[group, cell, 0], moved[group, cell, 1]
            travel[cell] += math.sqrt(x * x + y * y)
            time = max(presence[group, cell], 1e-9)
            moved[group, cell, 0], moved[group, cell, 1] = x / time, y / time
