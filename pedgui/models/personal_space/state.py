"""What the kernels read and write."""

from typing import NamedTuple

import numpy as np


class Floor(NamedTuple):
    """What never changes."""

    neighbours: np.ndarray
    link_lengths: np.ndarray  # (cells, slots), in cells
    column: np.ndarray  # (groups, cells)
    way_out: np.ndarray  # (groups, cells): the exit link that the group may take there, or -1
    exit_of_link: np.ndarray


class Walkers(NamedTuple):
    """Where everyone is at the end of the present step. The frames catch up with it."""

    occupant: np.ndarray  # by cell; -1 if empty
    claim: np.ndarray  # by cell: its occupant's ι; 0 if empty
    path: np.ndarray  # (people, frames a step + 1): the cells walked in this step
    links: np.ndarray  # how many links of `path` are in use
    in_the_open: np.ndarray  # whether all of `path` is
    rank: np.ndarray  # place in this step's order
    held_up: np.ndarray  # steps running in which the way ahead was refused


class Step(NamedTuple):
    """What holds for one step."""

    order: np.ndarray  # ids, those nearest their exit first
    reach: np.ndarray  # by column: cells that one walks in a step
    claim: np.ndarray  # by column: ι
    exit_room: np.ndarray  # by exit: how many more may leave
    used: np.ndarray  # by exit link: whether someone has left by it
    steepest: bool
