"""How far a person's steps lead aside from the route."""

from pedgui.base.branchless import greatest, least
from pedgui.base.jit import inlined
from pedgui.base.simd import Vector
from pedgui.models.calibrated.lanes import lane_veer
from pedgui.models.calibrated.senses import pattern_at
from pedgui.models.calibrated.state import Guidance, StaticArrays, Walkers

_WALL_SHYNESS = 0.5  # m aside for each one forward, right beside a wall
_WANDER = 0.12  # the same, as a standard deviation, on open floor
_WANDER_KEPT = 0.95  # share of it that lasts from one step to the next
_WHIM = (12 * (1 - _WANDER_KEPT**2)) ** 0.5  # the range of what each step adds to it
_ELBOW_ROOM = 0.7  # the same, for each neighbour more on one side than on the other
_NO_ROOM = 2.5  # people/m² ahead, at which people take any room that there is
_MOST_VEER = 1.0


@inlined
def veer(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    person: int,
    cell: int,
    row: int,
    left: Vector,
    jostle: float,
    chance: float,
) -> float:
    """Metres to the left for each one forward: off walls and neighbours, at whim, and into a lane.

    `left` has the sines from the heading to a row of links. `jostle` is how many more neighbours
    stand to the right than to the left.
    """
    walker, pattern = walkers.walker[person], pattern_at(static, cell)
    walker.wander = wander = _WANDER_KEPT * walker.wander + _WHIM * (chance - 0.5)
    off_wall = walker.heading_x * pattern.off_wall_y - walker.heading_y * pattern.off_wall_x
    room = greatest(1 - walker.density_ahead / _NO_ROOM, 0.0)
    total = room * (_WALL_SHYNESS * off_wall + _WANDER * wander) + _ELBOW_ROOM * jostle
    if guidance.paths_cross:
        total += lane_veer(static, walkers.trails, walker, cell, row, left)
    return float(greatest(least(total, _MOST_VEER), -_MOST_VEER))
