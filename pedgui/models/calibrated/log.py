"""What the rules did in a batch, from which the bodies are placed afterwards."""

from typing import NamedTuple

import numpy as np

from pedgui.base.jit import inlined
from pedgui.base.records import Record, record_type

# Kinds of move, and what its `way` is.
STEPS = 0  # a link
STEPS_OUT = 1  # an exit link
LEAVES = 2
ARRIVES = 3  # a cell
IS_PUT = 4  # a cell

MOVE = record_type(
    kind=np.int32,
    person=np.uint32,
    way=np.uint32,
    left_behind=np.int32,  # who is now on the cell that the person was on
    chance=np.float32,  # uniform
    heading_x=np.float32,  # these three are the walker's
    heading_y=np.float32,
    slack=np.float32,
)
TIMING = record_type(person=np.uint32, ends_at=np.int32)  # the frame in which a step will end
MOVES, TIMINGS = range(2)


class Log(NamedTuple):
    """It has no room, and stays empty, if nobody will look at the frames."""

    moves: np.ndarray
    timings: np.ndarray
    used: np.ndarray  # of both
    before: np.ndarray  # (frames of the batch, 2): how many of both came before each was shown


def empty_log(moves: int, timings: int, frames: int) -> Log:
    """Room for so many entries. What is never used takes no memory."""
    return Log(
        np.empty(moves, MOVE),
        np.empty(timings, TIMING),
        np.zeros(2, np.uint64),
        np.zeros((frames, 2), np.uint64),
    )


@inlined
def note_frame(log: Log, row: int) -> None:
    """Mark that a batch's frame shows all that has been noted so far."""
    log.before[row, MOVES], log.before[row, TIMINGS] = log.used[MOVES], log.used[TIMINGS]


@inlined
def note_move(
    log: Log, kind: int, person: int, walker: Record, way: int, left_behind: int, chance: float
) -> None:
    """Add a record of `MOVE`."""
    if len(log.moves):
        move = log.moves[log.used[MOVES]]
        move.kind, move.person, move.way = kind, person, way
        move.left_behind, move.chance, move.slack = left_behind, chance, walker.slack
        move.heading_x, move.heading_y = walker.heading_x, walker.heading_y
        log.used[MOVES] += np.uint64(1)


@inlined
def note_timing(log: Log, person: int, ends_at: int) -> None:
    """Add a record of `TIMING`."""
    if len(log.timings):
        timing = log.timings[log.used[TIMINGS]]
        timing.person, timing.ends_at = person, ends_at
        log.used[TIMINGS] += np.uint64(1)
