"""Where in its cell each body stands. This is what is seen and measured, and no rule reads it."""

import math

from pedgui.base import simd
from pedgui.base.branchless import digits, least, lowest_bit, unsigned
from pedgui.base.jit import inlined
from pedgui.base.simd import Vector
from pedgui.models.calibrated.senses import pattern_at
from pedgui.models.calibrated.state import NOBODY, StaticArrays, Walkers
from pedgui.models.motion import State
from pedgui.models.population import People

_SPACING = 0.46  # m between the middles of two bodies, where there is room for it
_BRUSHING = 0.36  # m; nearer than this, the other leans away
_MOST_LEAN = 0.15  # m at a time
_SWAY = 0.06  # m by which a body may shift at random with each step, along each axis
_SLOW_SWAY = 0.12  # m more at a standstill, where rows would show

# Who is on a cell's neighbours, and the x and y of their bodies from its centre.
_Bodies = tuple[Vector, Vector, Vector]


@inlined
def place_body(
    static: StaticArrays, walkers: Walkers, person: int, cell: int, chance: float
) -> None:
    """Put the body of someone who starts or arrives on a cell anywhere in it."""
    discs, step = static.discs, walkers.step[person]
    angle, distance = 2 * math.pi * chance, discs[cell, 2] * math.sqrt(digits(chance, 2))
    x, y = discs[cell, 0] + distance * math.cos(angle), discs[cell, 1] + distance * math.sin(angle)
    x, y = _settle(static, cell, _bodies_around(static, walkers, cell), x, y)
    walkers.offset_x[person], walkers.offset_y[person] = x, y
    step.from_cell = step.to_cell = cell
    step.start_x, step.start_y = static.centres[cell, 0] + x, static.centres[cell, 1] + y


@inlined
def aim_body(
    static: StaticArrays, walkers: Walkers, people: People, person: int, link: int, chance: float
) -> None:
    """Set the stride of a step that has begun along a link, to a spot in the next cell."""
    walker, step, links = walkers.walker[person], walkers.step[person], static.links
    x, y = walkers.offset_x[person], walkers.offset_y[person]
    link_x, link_y = links.length[link] * links.x[link], links.length[link] * links.y[link]
    # The body follows only half of the link's swerve, so that paths zigzag less than the lattice.
    swerve = 0.5 * (link_y * walker.heading_x - link_x * walker.heading_y)
    sway = _SWAY + _SLOW_SWAY * walker.slack
    wanted_x = x + swerve * walker.heading_y + sway * (2 * digits(chance, 2) - 1)
    wanted_y = y - swerve * walker.heading_x + sway * (2 * digits(chance, 3) - 1)
    target = unsigned(step.to_cell)
    around = _bodies_around(static, walkers, target)
    end_x, end_y = _settle(static, target, around, wanted_x, wanted_y)
    walkers.offset_x[person], walkers.offset_y[person] = end_x, end_y
    step.stride_x, step.stride_y = link_x + end_x - x, link_y + end_y - y

    # From the nearest point of the step to each of the others.
    occupants, dx, dy = around[0], around[1] - end_x, around[2] - end_y
    squared = step.stride_x * step.stride_x + step.stride_y * step.stride_y + 1e-9
    back = (dx * step.stride_x + dy * step.stride_y) * (-1 / squared)
    back = simd.least(simd.greatest(back, 0), 1)
    dx, dy = dx + back * step.stride_x, dy + back * step.stride_y
    brushed = simd.bits_of((occupants != NOBODY) & (dx * dx + dy * dy < _BRUSHING**2))
    while brushed:
        place, brushed = lowest_bit(brushed), brushed & brushed - 1
        met = unsigned(occupants[place])
        if people.state[met] != State.DELAYED:
            _lean(static, walkers, met, dx[place], dy[place])


@inlined
def _bodies_around(static: StaticArrays, walkers: Walkers, cell: int) -> _Bodies:
    links, row = static.links, pattern_at(static, cell).first_link
    offsets, lengths = simd.load(links.offset, row), simd.load(links.length, row)
    occupants = simd.where(offsets != 0, simd.gather(walkers.occupant, offsets, cell), NOBODY)
    met = simd.greatest(occupants, 0)
    x = lengths * simd.load(links.x, row) + simd.gather(walkers.offset_x, met)
    y = lengths * simd.load(links.y, row) + simd.gather(walkers.offset_y, met)
    return occupants, x, y


@inlined
def _settle(
    static: StaticArrays, cell: int, around: _Bodies, x: float, y: float
) -> tuple[float, float]:
    """A body's offset from a cell's centre: near (x, y), but off those around."""
    x, y = _within_disc(static, cell, x, y)
    dx, dy = x - around[1], y - around[2]
    pushes = simd.greatest(_SPACING / simd.sqrt(dx * dx + dy * dy + 1e-9) - 1, 0)
    pushes = simd.where(around[0] != NOBODY, pushes, 0)
    # Several pushes would overshoot, and swell a dense crowd beyond its cells.
    share = 1 / max(simd.count(pushes > 0), 1)
    x, y = x + share * simd.total(pushes * dx), y + share * simd.total(pushes * dy)
    return _within_disc(static, cell, x, y)


@inlined
def _lean(static: StaticArrays, walkers: Walkers, person: int, dx: float, dy: float) -> None:
    """Shift a body that lies (dx, dy) from a passing one away, as far as its neighbours let it."""
    step, x, y = walkers.step[person], walkers.offset_x[person], walkers.offset_y[person]
    cell, push = unsigned(step.to_cell), _BRUSHING / math.sqrt(dx * dx + dy * dy + 1e-9) - 1
    around = _bodies_around(static, walkers, cell)
    end_x, end_y = _settle(static, cell, around, x + push * dx, y + push * dy)
    dx, dy = end_x - x, end_y - y
    share = least(_MOST_LEAN / math.sqrt(dx * dx + dy * dy + 1e-12), 1.0)
    walkers.offset_x[person], walkers.offset_y[person] = x + share * dx, y + share * dy
    step.stride_x += share * dx
    step.stride_y += share * dy


@inlined
def _within_disc(static: StaticArrays, cell: int, x: float, y: float) -> tuple[float, float]:
    discs = static.discs
    dx, dy = x - discs[cell, 0], y - discs[cell, 1]
    share = least(discs[cell, 2] / math.sqrt(dx * dx + dy * dy + 1e-12), 1.0)
    return discs[cell, 0] + share * dx, discs[cell, 1] + share * dy
