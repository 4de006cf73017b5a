"""Carries out a step that has been chosen."""

from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined
from pedgui.base.simd import WIDTH
from pedgui.models.calibrated.bodies import aim_body
from pedgui.models.calibrated.buckets import Buckets, pay
from pedgui.models.calibrated.lanes import leave_trail
from pedgui.models.calibrated.senses import pattern_at, progress
from pedgui.models.calibrated.state import (
    AT_ONCE,
    NEVER,
    NOBODY,
    Guidance,
    Record,
    StaticArrays,
    Walkers,
)
from pedgui.models.calibrated.timing import begin_step
from pedgui.models.population import People
from pedgui.navigation.fields import value_at
from pedgui.navigation.routes import may_turn, steer

FORWARD = 0.3  # cosine; steps less direct than this are sidesteps
_MOST_LAG = 2.0  # m
_HURRY = 0.8  # the largest share of a step's time that is saved to make up a lag


@inlined
def step_to(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    person: int,
    link: int,
    frame: int,
    chance: float,
) -> None:
    """Start a person's step along a link, once they have given up their cell by `vacate`."""
    cell, walker, link = unsigned(people.cell[person]), walkers.walker[person], unsigned(link)
    target, length = unsigned(cell + static.links.offset[link]), float(static.links.length[link])
    gain = least(length, progress(static, guidance, person, cell, target))
    if static.links.crossing[link] >= 0:
        pay(buckets, static.link_openings, static.links.crossing[link], frame * walkers.dt)
        walker.queue_limit = static.queue_limit
    walker.beside, walkers.occupant[target] = walkers.occupant[target], person
    walkers.walked[0] += greatest(gain, -length)
    # Charging progress, not length, keeps a lone walker's speed at every angle to the lattice.
    if gain > FORWARD * length:
        cost, walker.advanced_at = gain - _make_up(walker, gain), frame
        if guidance.paths_cross:
            leave_trail(static, walkers.trails, walker, target, gain)
    else:
        cost = length
        walker.lag += length
    begin_step(static, walkers, person, cell, cost, frame)
    people.cell[person] = walkers.step[person].to_cell = target
    if guidance.has_bodies:
        aim_body(static, walkers, person, link, chance)
    routes = guidance.routes
    if may_turn(routes, person, value_at(guidance.fields, routes.field[person], target)):
        steer(guidance.fields, routes, person, target)


@inlined
def step_out(
    static: StaticArrays,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    person: int,
    link: int,
    frame: int,
) -> None:
    """Start a person's last step, along an exit link."""
    links, step = static.exit_links, walkers.step[person]
    pay(buckets, static.link_openings, static.link_openings.of_exit_link[link], frame * walkers.dt)
    people.exit_link[person], walkers.walker[person].advanced_at = link, frame
    begin_step(static, walkers, person, unsigned(people.cell[person]), links.length[link], frame)
    step.stride_x = links.point[link, 0] - step.start_x
    step.stride_y = links.point[link, 1] - step.start_y


def put(static: StaticArrays, walkers: Walkers, people: People, person: int, cell: int) -> None:
    """Stand a person on a free cell at once, as in getting into a lift or out of it."""
    vacate(walkers, person, people.cell[person])
    people.cell[person], walkers.occupant[cell] = cell, person
    walkers.step[person] = 0, 0, cell, cell, static.cells[cell].x, static.cells[cell].y, 0, 0
    walkers.offset_x[person] = walkers.offset_y[person] = 0
    walkers.looks_at[person], walkers.acts_at[person] = AT_ONCE, NEVER


@inlined
def vacate(walkers: Walkers, person: int, cell: int) -> None:
    """Take a person off their cell. Whoever shared it has it alone again."""
    occupant = unsigned(walkers.occupant[cell])
    if occupant == person:
        walkers.occupant[cell] = walkers.walker[person].beside
    walkers.walker[occupant].beside = NOBODY


@inlined
def link_back(static: StaticArrays, cell: int, other: int) -> int:
    """The link that leads from a cell's neighbour back to it."""
    pattern = pattern_at(static, other)
    first = unsigned(pattern.first_link)
    for link in range(first, first + WIDTH * unsigned(pattern.rows)):
        if other + static.links.offset[link] == cell:
            return link
    return -1


@inlined
def _make_up(walker: Record, gain: float) -> float:
    """Take metres off a walker's lag, as far as a step can be hurried, and return how many.

    The measured speeds already hold all that people lose to one another. What the cells make them
    lose besides would count twice, and depend on how the grid falls.
    """
    lag = least(walker.lag, _MOST_LAG)
    made_up = least(lag, gain * least(_HURRY, walker.slack))
    walker.lag = lag - made_up
    return made_up
