"""Fills a batch's frames from its log. No rule reads them, so another thread may do this."""

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import single, unsigned
from pedgui.base.jit import inlined, lean_kernel
from pedgui.base.records import Record
from pedgui.models.calibrated.bodies import Bodies, aim_body, make_room, place_body
from pedgui.models.calibrated.log import ARRIVES, LEAVES, MOVES, STEPS, STEPS_OUT, TIMINGS, Log
from pedgui.models.individuals import Batch

_BLOCK = 256  # moves, whose numbers stay in the cache from one loop to the next


@lean_kernel
def fill_frames(bodies: Bodies, log: Log, batch: Batch) -> None:
    """Fill the frames from 1 on, and leave the bodies as they are after the batch."""
    for row in range(1, batch.steps + 2):
        frame, is_shown = batch.first_step + row, row <= batch.steps
        last = log.before[row] if is_shown else log.used
        end = np.int64(last[MOVES])
        for first in range(np.int64(log.before[row - 1, MOVES]), end, _BLOCK):
            _replay(bodies, log.moves[first : min(first + _BLOCK, end)], frame)
        for number in range(log.before[row - 1, TIMINGS], last[TIMINGS]):
            body, ends_at = bodies.body[log.timings[number].person], log.timings[number].ends_at
            body.share_a_frame *= max(body.ends_at + 1 - frame, 0) / (ends_at + 1 - frame)
            body.ends_at = ends_at
        if is_shown:
            _show(bodies, batch.ids, frame, batch.cells[row], batch.positions[row])


@inlined
def _replay(bodies: Bodies, moves: np.ndarray, frame: int) -> None:
    for number in range(len(moves)):
        simd.prefetch(bodies.body, moves[number].person)
    for number in range(len(moves)):
        move = moves[number]
        if move.kind == STEPS:
            cell = bodies.body[move.person].to_cell
            target = cell + bodies.links.offset[move.way]
            simd.prefetch(bodies.spots, cell)
            simd.prefetch(bodies.spots, target)
            simd.prefetch(bodies.occupant, target)
    for number in range(len(moves)):
        _begin(bodies, moves[number], frame)
    for number in range(len(moves)):
        if moves[number].kind == STEPS:
            make_room(bodies, unsigned(moves[number].person))


@inlined
def _begin(bodies: Bodies, move: Record, frame: int) -> None:
    """Start a move that the frame will be the first to show."""
    person, way = unsigned(move.person), unsigned(move.way)
    body = bodies.body[person]
    if body.to_cell >= 0:
        bodies.occupant[unsigned(body.to_cell)] = move.left_behind
    if move.kind == STEPS or move.kind == STEPS_OUT:
        spot = bodies.spots[unsigned(body.to_cell)]
        body.start_x = spot.x + bodies.offset_x[person]
        body.start_y = spot.y + bodies.offset_y[person]
        body.from_cell, body.ends_at, body.share_a_frame = body.to_cell, frame, 1
        if move.kind == STEPS:
            aim_body(bodies, person, move)
        else:
            body.stride_x = bodies.exit_points[way, 0] - body.start_x
            body.stride_y = bodies.exit_points[way, 1] - body.start_y
    elif move.kind == LEAVES:
        body.from_cell = body.to_cell = -1
        body.start_x = body.start_y = np.nan
    else:
        place_body(bodies, person, way, move.chance, move.kind == ARRIVES)


@inlined
def _show(
    bodies: Bodies, ids: np.ndarray, frame: int, cells: np.ndarray, positions: np.ndarray
) -> None:
    for number in range(len(ids)):
        column = np.uint64(number)
        body = bodies.body[unsigned(ids[column])]
        done = single(1) - body.share_a_frame * single(max(body.ends_at - frame, 0))
        from_cell, to_cell = body.from_cell, body.to_cell
        cells[column] = to_cell if done >= single(0.5) else from_cell
        positions[column, 0] = body.start_x + done * body.stride_x
        positions[column, 1] = body.start_y + done * body.stride_y
