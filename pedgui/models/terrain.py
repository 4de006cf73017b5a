"""Speeds and capacities on stairs, ramps and escalators.

Stairs between levels follow the SFPE Handbook's hydraulic model (Gwynne and Rosenbaum).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined
from pedgui.grid.flights import Flight
from pedgui.grid.grid import Grid
from pedgui.grid.parts import Strip
from pedgui.layout.distributions import mean_of
from pedgui.layout.elements import Escalator, Ramp
from pedgui.layout.profiles import BUILT_IN, Profile

#: The mean free speed on level floor by which routes weigh a slope.
USUAL_SPEED = 1.34  # m/s
_SLOWING = 0.266  # SFPE: speed along the slope is k (1 - 0.266 D), with D in people/m²
_FREE = 1 - _SLOWING * 0.54  # and rises no further below 0.54 people/m²
_BOUNDARY = 0.15  # m along each side of a stair, which people do not use
_UPWARD = 0.8  # of the speed and the flow down, as IMO's flows of 0.88 and 1.1
# So that a stair's width sets its flow and its cells do not, from this density on people keep
# up this much more than its capacity.
_CLOSING_UP, _MARGIN = 1.5, 1.25
_USUAL_K, _USUAL_IN_PLAN = 1.08, 0.84  # of steps of 178 by 280 mm: m/s, and the slope's cosine
_LEVEL = (0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0)
_NO_ZONES = np.empty(0, np.float32)

# The columns of `Terrain.slopes`.
X, Y, FORWARD, BACKWARD, CARRIED, SLOWING, LEAST_FLOW = range(7)


class Terrain(NamedTuple):
    """What the floor does to a walker."""

    slope_of: np.ndarray  # by cell: a row of `slopes`; the first is level floor
    # (profiles, rows, columns): a direction; the shares of the free speed along and against it;
    # the m/s of a moving floor; the share lost for each person/m²; the least flow in people/m².
    slopes: np.ndarray
    speed_factor: np.ndarray  # by cell, in zones; empty while there are none


def flat_terrain(grid: Grid, profiles: int) -> Terrain:
    """Level floor everywhere, for a model that knows no other."""
    return Terrain(np.zeros(grid.count, np.uint32), np.array([[_LEVEL]] * profiles), _NO_ZONES)


def build_terrain(
    grid: Grid, free_speed: float, profiles: Sequence[Profile] = BUILT_IN[:1], time: float = 0.0
) -> Terrain:
    """The slopes at a time in seconds. `free_speed` is the model's own mean, in m/s."""
    slope_of = np.zeros(grid.count, np.uint32)
    cells: list[np.ndarray | slice] = [
        *(grid.cells_in(flight.area) for flight in grid.flights),
        *(s.cells for s in grid.strips),
    ]
    for row, own in enumerate(cells, 1):
        slope_of[own] = row
    slopes = [
        [
            _LEVEL,
            *(_on_flight(flight, profile, free_speed) for flight in grid.flights),
            *((1.0, 0.0, *_on_strip(strip, profile, free_speed, time)) for strip in grid.strips),
        ]
        for profile in profiles
    ]
    return Terrain(slope_of, np.array(slopes), _NO_ZONES)


def slope_costs(terrain: Terrain) -> np.ndarray:
    """By cell: metres of level floor that take the first profile as long as one there."""
    slopes = terrain.slopes[0]
    shares = slopes[:, [FORWARD, BACKWARD]].mean(axis=1) + slopes[:, CARRIED] / USUAL_SPEED
    return np.asarray(1 / shares[terrain.slope_of])


def is_running(strip: Strip, time: float) -> bool:
    """Whether it is an escalator that has not stopped."""
    element = strip.element
    return isinstance(element, Escalator) and (element.stops_at is None or time < element.stops_at)


def capacities(strip: Strip, width: float, level_flow: float, time: float) -> tuple[float, float]:
    """People a second through an end that is `width` m wide, backward and forward.

    `level_flow` is what an opening of that width passes on level floor, in people a second.
    """
    element = strip.element
    if isinstance(element, Escalator) and is_running(strip, time):
        return element.capacity, element.capacity
    if isinstance(element, Ramp):
        slope = strip.rise / strip.line.length
        return level_flow * _on_slope(-slope), level_flow * _on_slope(slope)
    down = _k(strip) / (4 * _SLOWING) * max(width - 2 * _BOUNDARY, 1e-6)
    return (down, _UPWARD * down) if strip.rise > 0 else (_UPWARD * down, down)


@inlined
def walking_speed(
    terrain: Terrain,
    cell: int,
    direction: tuple[float, float],
    profile: int,
    free_speed: float,
    share: float,
    density: float,
) -> float:
    """m/s in plan, where level floor would allow `share` of the free speed at this density."""
    row, carried = _slope_at(terrain, cell), 0.0
    if row:
        slope = terrain.slopes[profile, row]
        most = slope[FORWARD if slope[X] * direction[0] + slope[Y] * direction[1] > 0 else BACKWARD]
        crowded = least(1.0, (1 - slope[SLOWING] * density) / _FREE)
        closed_up = slope[LEAST_FLOW] / greatest(density, _CLOSING_UP)
        share, carried = (
            least(most, greatest(least(share, most * crowded), closed_up)),
            slope[CARRIED],
        )
    if len(terrain.speed_factor):
        share *= terrain.speed_factor[cell]
    return float(carried + free_speed * share)


@inlined
def is_carried(terrain: Terrain, cell: int) -> bool:
    """Whether the floor moves under a cell."""
    return bool(terrain.slopes[0, _slope_at(terrain, cell), CARRIED] > 0)


@inlined
def _slope_at(terrain: Terrain, cell: int) -> int:
    return unsigned(terrain.slope_of[cell]) if terrain.slopes.shape[1] > 1 else 0


def _own_share(speed: float | None, profile: Profile, free_speed: float, usual: float) -> float:
    """The share of its free speed that a profile's own speed is; `usual` if it has none."""
    return usual if speed is None else speed / mean_of(profile.speed or free_speed)


def _on_flight(flight: Flight, profile: Profile, free_speed: float) -> tuple[float, ...]:
    stair = flight.stair
    up, down = (
        _own_share(speed and speed * _USUAL_IN_PLAN, profile, free_speed, usual)
        for speed, usual in (
            (profile.speed_up, stair.speed_factor_up),
            (profile.speed_down, stair.speed_factor_down),
        )
    )
    return *flight.ascent, up, down, 0.0, 0.0, 0.0


def _on_strip(strip: Strip, profile: Profile, free_speed: float, time: float) -> tuple[float, ...]:
    element, length, rise = strip.element, strip.line.length, strip.rise
    if isinstance(element, Ramp):
        slopes = rise / length, -rise / length
        return (
            *(_own_share(profile.ramp_speed, profile, free_speed, _on_slope(s)) for s in slopes),
            0,
            0,
            0,
        )
    run = element.steps(rise).run
    in_plan = length / (length - run + math.hypot(run, rise))  # landings are walked like steps
    usual = _FREE * _USUAL_K / free_speed
    down, up = (
        _own_share(speed, profile, free_speed, share) * in_plan * _k(strip) / _USUAL_K
        for speed, share in ((profile.speed_down, usual), (profile.speed_up, _UPWARD * usual))
    )
    shares = (up, down) if rise > 0 else (down, up)
    if isinstance(element, Escalator) and is_running(strip, time):
        walking = shares[0] * element.walking
        return walking, walking, element.speed * in_plan, 0.0, 0.0
    least_flow = _MARGIN * max(capacities(strip, element.width, 0.0, time)) / element.width
    return *shares, 0.0, _SLOWING, least_flow / free_speed


def _k(strip: Strip) -> float:
    """SFPE's speed constant in m/s: 1.08 for steps of 178 by 280 mm, and 1.4 on the level."""
    _, riser, tread = strip.element.steps(strip.rise)
    return min(0.863 * math.sqrt(tread / riser), 1.4)


def _on_slope(slope: float) -> float:
    """The share of the level speed, by Tobler's (1993) function. Nobody is quicker downhill."""
    return min(1.0, math.exp(-3.5 * (abs(slope + 0.05) - 0.05)))
