"""Spreads the path of a step over several frames, so that no line between two cuts a corner."""

from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import unsigned
from pedgui.base.jit import lean_kernel
from pedgui.models.individuals import Batch
from pedgui.models.personal_space.state import Walkers
from pedgui.models.population import People


class Places(NamedTuple):
    centres: np.ndarray
    in_the_open: np.ndarray
    exit_points: np.ndarray


@lean_kernel
def fill_frame(places: Places, walkers: Walkers, people: People, batch: Batch, frame: int) -> None:
    """People glide along their paths in the open, and go from centre to centre near walls."""
    frames = walkers.path.shape[1] - 1
    done = (batch.first_step + frame - 1) % frames + 1
    for column in range(len(batch.ids)):
        person = unsigned(batch.ids[column])
        if people.cell[person] < 0:
            continue
        links, leaving = walkers.links[person], people.exit_link[person] >= 0
        if done == 1:
            walkers.in_the_open[person] = True
            for passed in range(links + 1):
                walkers.in_the_open[person] &= places.in_the_open[walkers.path[person, passed]]
        walked = min(done, links) if leaving else done * links / frames
        link = min(int(walked), max(links - 1, 0))
        start = unsigned(walkers.path[person, unsigned(link)])
        end = unsigned(walkers.path[person, unsigned(min(link + 1, links))])
        share = walked - link
        if not walkers.in_the_open[person]:
            share = 1.0 if share >= 0.5 else 0.0
        people.cell[person] = batch.cells[frame, column] = end if share >= 0.5 else start
        for axis in range(2):
            here, there = places.centres[start, axis], places.centres[end, axis]
            batch.positions[frame, column, axis] = here + share * (there - here)
        if leaving and done > links:
            for axis in range(2):
                point = places.exit_points[people.exit_link[person], axis]
                batch.positions[frame, column, axis] = point
            people.cell[person] = -1
            people.left_at[person] = (batch.first_step + frame) * batch.dt
