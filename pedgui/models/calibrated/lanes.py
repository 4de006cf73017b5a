"""Lanes: people leave a trail that fades, and keep off the trails of those who come their way."""

import math

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined
from pedgui.base.records import Record
from pedgui.base.simd import WIDTH, Vector
from pedgui.models.calibrated.senses import pattern_at
from pedgui.models.calibrated.state import StaticArrays, Trails

_FADING = 10.0  # s in which a trail falls to 1/e
_RESCALE_AFTER = 40 * _FADING  # s; the weight of a step must still fit a float32
_BESIDE = 0.5  # share of a step that the cells around receive
_CLEAR_TRAIL = 1.0  # m walked on a cell, at which its trail has half of its full effect
_LANE_PULL = 3.5  # m aside for each one forward, where the agreement rises by 1 a cell
_SIDE_PULL = 0.6  # m aside for each one forward
_WRONG_SIDE = 0.2  # share of the pull that acts against the preferred side


def no_trails(cells: int, preferred_side: str) -> Trails:
    """A floor on which nobody has walked."""
    side = {"left": 1.0, "none": 0.0, "right": -1.0}[preferred_side]
    return Trails(
        np.zeros(cells, np.float32), np.zeros(cells, np.float32), np.ones(1), np.zeros(1), side
    )


def fade(trails: Trails, time: float) -> None:
    """Let the trails fade until `time`. New steps count for more, so no cell need be touched."""
    age = time - trails.since[0]
    if age > _RESCALE_AFTER:
        for part in (trails.x, trails.y):
            part *= math.exp(-age / _FADING)
        trails.since[0], age = time, 0.0
    trails.weight[0] = math.exp(age / _FADING)


@inlined
def leave_trail(
    static: StaticArrays, trails: Trails, walker: Record, cell: int, metres: float
) -> None:
    """Add a step onto a cell to the trail there and around."""
    amount, row = metres * trails.weight[0], unsigned(pattern_at(static, cell).first_link)
    x, y = amount * walker.heading_x, amount * walker.heading_y
    trails.x[cell] += x
    trails.y[cell] += y
    for place in range(WIDTH):
        offset = static.links.offset[unsigned(row + place)]
        if offset:
            trails.x[unsigned(cell + offset)] += _BESIDE * x
            trails.y[unsigned(cell + offset)] += _BESIDE * y


@inlined
def lane_veer(
    static: StaticArrays, trails: Trails, walker: Record, cell: int, row: int, left: Vector
) -> float:
    """Metres to the left for each one forward, towards a walker's own lane and side.

    It is zero unless people have lately come the other way here. `left` has the sines from the
    heading to a row of links.
    """
    offsets, clear = simd.load(static.links.offset, row), _CLEAR_TRAIL * trails.weight[0]
    x, y = walker.heading_x, walker.heading_y
    along = x * simd.gather(trails.x, offsets, cell) + y * simd.gather(trails.y, offsets, cell)
    own = x * trails.x[cell] + y * trails.y[cell]
    # From -1 on a much used trail against the heading, to 1 on one along it.
    around, here = along / (simd.greatest(along, 0 - along) + clear), own / (abs(own) + clear)
    opposed = least(3 * greatest(-least(here, simd.lowest(around)), 0.0), 1.0)
    rise = simd.total((around - here) * left) / (simd.count(offsets != 0) + 1e-9)
    pull = _LANE_PULL * 2 * rise
    # At full strength, lanes that happened to form on the wrong sides would stay there.
    pull *= _WRONG_SIDE if pull * trails.side < 0 else 1.0
    return opposed * (pull + _SIDE_PULL * trails.side)
