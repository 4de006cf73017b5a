"""Where in its cell each body stands. This is what is seen and measured, and no rule reads it."""

import math

from pedgui.base import simd
from pedgui.base.branchless import digits, least, lowest_bit, unsigned
from pedgui.base.jit import inlined
from pedgui.base.simd import Vector
from pedgui.models.calibrated.senses import pattern_at
from pedgui.models.calibrated.state import NOBODY, Record, StaticArrays, Walkers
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
    pattern, step = pattern_at(static, cell), walkers.step[person]
    angle, distance = 2 * math.pi * chance, pattern.disc_radius * math.sqrt(digits(chance, 2))
    x, y = pattern.disc_x + distance * math.cos(angle), pattern.disc_y + distance * math.sin(angle)
    x, y = _settle(pattern, _bodies_around(static, walkers, cell), x, y)
    walkers.offset_x[person], walkers.offset_y[person] = x, y
    step.from_cell = step.to_cell = cell
    step.start_x, step.start_y = static.cells[cell].x + x, static.cells[cell].y + y


@inlined
def aim_body(static: StaticArrays, walkers: Walkers, person: int, link: int, chance: float) -> None:
    """Give a step that has begun along a link its stride. `make_room` must follow."""
    walker, step, links = walkers.walker[person], walkers.step[person], static.links
    step.stride_x = links.length[link] * links.x[link]
    step.stride_y = links.length[link] * links.y[link]
    # The body follows only half of the link's swerve, so that paths zigzag less than the lattice.
    swerve = 0.5 * (step.stride_y * walker.heading_x - step.stride_x * walker.heading_y)
    sway = _SWAY + _SLOW_SWAY * walker.slack
    dx = swerve * walker.heading_y + sway * (2 * digits(chance, 2) - 1)
    dy = -swerve * walker.heading_x + sway * (2 * digits(chance, 3) - 1)
    x, y = walkers.offset_x[person] + dx, walkers.offset_y[person] + dy
    x, y = _within_disc(pattern_at(static, step.to_cell), x, y)
    _end_step_at(walkers, person, x, y)


@inlined
def make_room(static: StaticArrays, walkers: Walkers, people: People, person: int) -> None:
    """End a new step off the bodies around, and let those whom it still brushes lean away."""
    step = walkers.step[person]
    around = _bodies_around(static, walkers, unsigned(step.to_cell))
    pattern = pattern_at(static, step.to_cell)
    x, y = _settle(pattern, around, walkers.offset_x[person], walkers.offset_y[person])
    _end_step_at(walkers, person, x, y)

    # From the nearest point of the step to each of the others.
    occupants, dx, dy = around[0], around[1] - x, around[2] - y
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
def _settle(pattern: Record, around: _Bodies, x: float, y: float) -> tuple[float, float]:
    """A body's offset from its cell's centre: near (x, y), but off those around."""
    dx, dy = x - around[1], y - around[2]
    squared = dx * dx + dy * dy + 1e-9
    is_close = (around[0] != NOBODY) & (squared < _SPACING**2)
    pushes = simd.where(is_close, _SPACING / simd.sqrt(squared) - 1, 0)
    # The sum of several pushes would overshoot, and swell a dense crowd beyond its cells.
    share = 1 / max(simd.count(is_close), 1)
    x, y = x + share * simd.total(pushes * dx), y + share * simd.total(pushes * dy)
    return _within_disc(pattern, x, y)


@inlined
def _lean(static: StaticArrays, walkers: Walkers, person: int, dx: float, dy: float) -> None:
    """Shift a body that lies (dx, dy) from a passing one away, as far as its neighbours let it."""
    cell, x, y = walkers.step[person].to_cell, walkers.offset_x[person], walkers.offset_y[person]
    pattern, push = pattern_at(static, cell), _BRUSHING / math.sqrt(dx * dx + dy * dy + 1e-9) - 1
    end_x, end_y = _within_disc(pattern, x + push * dx, y + push * dy)
    end_x, end_y = _settle(pattern, _bodies_around(static, walkers, unsigned(cell)), end_x, end_y)
    dx, dy = end_x - x, end_y - y
    share = least(_MOST_LEAN / math.sqrt(dx * dx + dy * dy + 1e-12), 1.0)
    _end_step_at(walkers, person, x + share * dx, y + share * dy)


@inlined
def _end_step_at(walkers: Walkers, person: int, x: float, y: float) -> None:
    step = walkers.step[person]
    step.stride_x += x - walkers.offset_x[person]
    step.stride_y += y - walkers.offset_y[person]
    walkers.offset_x[person], walkers.offset_y[person] = x, y


@inlined
def _within_disc(pattern: Record, x: float, y: float) -> tuple[float, float]:
    dx, dy = x - pattern.disc_x, y - pattern.disc_y
    share = least(pattern.disc_radius / math.sqrt(dx * dx + dy * dy + 1e-12), 1.0)
    return pattern.disc_x + share * dx, pattern.disc_y + share * dy
