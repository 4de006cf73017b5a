"""Where in its cell each body stands. This is what is seen and measured, and no rule reads it."""

import math
from typing import NamedTuple

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import digits, least, lowest_bit, unsigned
from pedgui.base.jit import inlined, lean_kernel
from pedgui.base.records import Record, record_type
from pedgui.base.simd import Vector
from pedgui.models.calibrated.state import NOBODY, Links

_SPACING = 0.46  # m between the middles of two bodies, where there is room for it
_BRUSHING = 0.36  # m; nearer than this, the other leans away
_MOST_LEAN = 0.15  # m at a time
_SWAY = 0.06  # m by which a body may shift at random with each step, along each axis
_SLOW_SWAY = 0.12  # m more at a standstill, where rows would show

#: A cell's centre, its disc as in `StandingRoom`, and its first row of links.
SPOT = record_type(
    x=np.float32,
    y=np.float32,
    disc_x=np.float32,
    disc_y=np.float32,
    radius=np.float32,
    first_link=np.uint32,
)
#: The step in hand.
BODY = record_type(
    ends_at=np.int32,  # frame; 0 until the person has set off
    share_a_frame=np.float32,  # of the step, in each frame until then
    from_cell=np.int32,  # -1 when not on the floor
    to_cell=np.int32,
    start_x=np.float32,  # NaN when not on the floor
    start_y=np.float32,
    stride_x=np.float32,
    stride_y=np.float32,
)

# Who is on a cell's neighbours, and the x and y of their bodies from its centre.
_Around = tuple[Vector, Vector, Vector]


class Bodies(NamedTuple):
    """It lags behind the rules, and so has occupants of its own."""

    spots: np.ndarray  # by cell
    links: Links
    exit_points: np.ndarray  # (exit links, 2)
    occupant: np.ndarray  # by cell
    body: np.ndarray  # by person, like the rest
    offset_x: np.ndarray  # from the cell's centre, once the step is done
    offset_y: np.ndarray


@lean_kernel
def place_bodies(bodies: Bodies, cells: np.ndarray, chances: np.ndarray) -> None:
    """Put the first people anywhere in their cells."""
    for person in range(len(cells)):
        place_body(bodies, person, unsigned(cells[person]), chances[person], True)


@inlined
def place_body(bodies: Bodies, person: int, cell: int, chance: float, anywhere: bool) -> None:
    """Stand a body on a cell: `anywhere` in it by a uniform `chance`, or else at its centre."""
    spot, body, x, y = bodies.spots[cell], bodies.body[person], 0.0, 0.0
    if anywhere:
        angle, distance = 2 * math.pi * chance, spot.radius * math.sqrt(digits(chance, 1))
        x, y = spot.disc_x + distance * math.cos(angle), spot.disc_y + distance * math.sin(angle)
        x, y = _settle(spot, _bodies_around(bodies, cell), x, y)
    bodies.occupant[cell], bodies.offset_x[person], bodies.offset_y[person] = person, x, y
    body.from_cell = body.to_cell = cell
    body.start_x, body.start_y = spot.x + x, spot.y + y
    body.stride_x = body.stride_y = body.share_a_frame = 0


@inlined
def aim_body(bodies: Bodies, person: int, move: Record) -> None:
    """Give a step along a link its stride, to a place in the next cell. `make_room` follows."""
    body, links, link = bodies.body[person], bodies.links, unsigned(move.way)
    body.to_cell = cell = unsigned(body.to_cell + links.offset[link])
    bodies.occupant[cell] = person
    body.stride_x = links.length[link] * links.x[link]
    body.stride_y = links.length[link] * links.y[link]
    # The body follows only half of the link's swerve, so that paths zigzag less than the lattice.
    swerve = 0.5 * (body.stride_y * move.heading_x - body.stride_x * move.heading_y)
    sway = _SWAY + _SLOW_SWAY * move.slack
    dx = swerve * move.heading_y + sway * (2 * move.chance - 1)
    dy = -swerve * move.heading_x + sway * (2 * digits(move.chance, 1) - 1)
    x, y = bodies.offset_x[person] + dx, bodies.offset_y[person] + dy
    x, y = _within_disc(bodies.spots[cell], x, y)
    _end_step_at(bodies, person, x, y)


@inlined
def make_room(bodies: Bodies, person: int) -> None:
    """End a new step off the bodies around, and let those whom it still brushes lean away."""
    body = bodies.body[person]
    around = _bodies_around(bodies, unsigned(body.to_cell))
    spot = bodies.spots[unsigned(body.to_cell)]
    x, y = _settle(spot, around, bodies.offset_x[person], bodies.offset_y[person])
    _end_step_at(bodies, person, x, y)

    # From the nearest point of the step to each of the others.
    occupants, dx, dy = around[0], around[1] - x, around[2] - y
    squared = body.stride_x * body.stride_x + body.stride_y * body.stride_y + 1e-9
    back = (dx * body.stride_x + dy * body.stride_y) * (-1 / squared)
    back = simd.least(simd.greatest(back, 0), 1)
    dx, dy = dx + back * body.stride_x, dy + back * body.stride_y
    brushed = simd.bits_of((occupants != NOBODY) & (dx * dx + dy * dy < _BRUSHING**2))
    while brushed:
        place, brushed = lowest_bit(brushed), brushed & brushed - 1
        met = unsigned(occupants[place])
        if bodies.body[met].ends_at:
            _lean(bodies, met, dx[place], dy[place])


@inlined
def _bodies_around(bodies: Bodies, cell: int) -> _Around:
    links, row = bodies.links, bodies.spots[unsigned(cell)].first_link
    offsets, lengths = simd.load(links.offset, row), simd.load(links.length, row)
    occupants = simd.where(offsets != 0, simd.gather(bodies.occupant, offsets, cell), NOBODY)
    met = simd.greatest(occupants, 0)
    x = lengths * simd.load(links.x, row) + simd.gather(bodies.offset_x, met)
    y = lengths * simd.load(links.y, row) + simd.gather(bodies.offset_y, met)
    return occupants, x, y


@inlined
def _settle(spot: Record, around: _Around, x: float, y: float) -> tuple[float, float]:
    """A body's offset from its cell's centre: near (x, y), but off those around."""
    dx, dy = x - around[1], y - around[2]
    squared = dx * dx + dy * dy + 1e-9
    is_close = (around[0] != NOBODY) & (squared < _SPACING**2)
    pushes = simd.where(is_close, _SPACING / simd.sqrt(squared) - 1, 0)
    # The sum of several pushes would overshoot, and swell a dense crowd beyond its cells.
    share = 1 / max(simd.count(is_close), 1)
    x, y = x + share * simd.total(pushes * dx), y + share * simd.total(pushes * dy)
    return _within_disc(spot, x, y)


@inlined
def _lean(bodies: Bodies, person: int, dx: float, dy: float) -> None:
    """Shift a body that lies (dx, dy) from a passing one away, as far as its neighbours let it."""
    cell, x, y = bodies.body[person].to_cell, bodies.offset_x[person], bodies.offset_y[person]
    spot, push = bodies.spots[unsigned(cell)], _BRUSHING / math.sqrt(dx * dx + dy * dy + 1e-9) - 1
    end_x, end_y = _within_disc(spot, x + push * dx, y + push * dy)
    end_x, end_y = _settle(spot, _bodies_around(bodies, unsigned(cell)), end_x, end_y)
    dx, dy = end_x - x, end_y - y
    share = least(_MOST_LEAN / math.sqrt(dx * dx + dy * dy + 1e-12), 1.0)
    _end_step_at(bodies, person, x + share * dx, y + share * dy)


@inlined
def _end_step_at(bodies: Bodies, person: int, x: float, y: float) -> None:
    body = bodies.body[person]
    body.stride_x += x - bodies.offset_x[person]
    body.stride_y += y - bodies.offset_y[person]
    bodies.offset_x[person], bodies.offset_y[person] = x, y


@inlined
def _within_disc(spot: Record, x: float, y: float) -> tuple[float, float]:
    dx, dy = x - spot.disc_x, y - spot.disc_y
    share = least(spot.radius / math.sqrt(dx * dx + dy * dy + 1e-12), 1.0)
    return spot.disc_x + share * dx, spot.disc_y + share * dy
