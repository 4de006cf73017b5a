"""Carries out a step that has been chosen."""

from pedgui.base.branchless import digits, greatest, least, unsigned
from pedgui.base.jit import inlined
from pedgui.base.records import Record
from pedgui.base.simd import WIDTH
from pedgui.models.calibrated.buckets import Buckets, pay
from pedgui.models.calibrated.lanes import leave_trail
from pedgui.models.calibrated.log import IS_PUT, STEPS, STEPS_OUT, note_move
from pedgui.models.calibrated.senses import pattern_at, progress
from pedgui.models.calibrated.state import (
    AT_ONCE,
    NEVER,
    NOBODY,
    Guidance,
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
    begin_step(walkers, person, cell, cost, frame)
    people.cell[person] = target
    note_move(walkers.log, STEPS, person, walker, link, walkers.occupant[cell], digits(chance, 2))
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
    cell, walker = unsigned(people.cell[person]), walkers.walker[person]
    pay(buckets, static.link_openings, static.link_openings.of_exit_link[link], frame * walkers.dt)
    people.exit_link[person], walker.advanced_at = link, frame
    walker.density_ahead = walker.oncoming = walker.queue_ahead = 0  # beyond it the way is clear
    begin_step(walkers, person, cell, static.exit_links.length[link], frame)
    note_move(walkers.log, STEPS_OUT, person, walker, link, walkers.occupant[cell], 0.0)


def put(walkers: Walkers, people: People, person: int, cell: int) -> None:
    """Stand a person on a free cell at once, as in getting into a lift or out of it."""
    before, walker = people.cell[person], walkers.walker[person]
    vacate(walkers, person, before)
    note_move(walkers.log, IS_PUT, person, walker, cell, walkers.occupant[before], 0.0)
    people.cell[person], walkers.occupant[cell] = cell, person
    walker.came_from, walker.ends_at = cell, AT_ONCE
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
