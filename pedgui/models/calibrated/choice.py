"""Chooses a person's next step. The rules' names are those of docs/models/calibrated.md."""

import math

from pedgui.base import simd
from pedgui.base.branchless import digits, lowest_bit, single, unsigned
from pedgui.base.jit import inlined
from pedgui.base.records import Record
from pedgui.base.simd import WIDTH, Vector
from pedgui.models.calibrated.buckets import Buckets, has_token, is_shut
from pedgui.models.calibrated.moves import FORWARD, link_back, step_out, step_to, vacate
from pedgui.models.calibrated.passing import link_to_squeeze, link_to_swap
from pedgui.models.calibrated.senses import (
    are_taken,
    is_onlooker,
    linked_cells,
    pattern_at,
    progress_to,
)
from pedgui.models.calibrated.state import NOBODY, Guidance, StaticArrays, Walkers
from pedgui.models.calibrated.veering import veer
from pedgui.models.population import People
from pedgui.navigation.routes import SHORTEST

_SHARPNESS = 20.0  # how fast a step's weight falls with its cosine, past the two most direct
_STRAIGHT = 0.01  # m aside; a step nearer the route than this is as good as on it
_GRAZING = 4.0  # taken off the exponent of a step's weight if it would brush a corner
_DIRECT = 0.7  # cosine
_NOT_AT_EXIT, _WAITS_AT_EXIT = -1, -2


@inlined
def face_route(
    static: StaticArrays, guidance: Guidance, walkers: Walkers, person: int, cell: int, frame: int
) -> Vector:
    """Set a person's heading to the route's direction. Returns the cosines of the links to it."""
    links, row = static.links, _row_of(pattern_at(static, cell), frame)
    others = linked_cells(static, guidance, person, cell, row)
    cosines = progress_to(static, guidance, person, cell, others) / simd.load(links.length, row)
    pulls = simd.where(cosines > -2, cosines, 0)  # off the route they are infinite
    x, y = simd.total(pulls * simd.load(links.x, row)), simd.total(pulls * simd.load(links.y, row))
    walker, scale = walkers.walker[person], single(1) / math.sqrt(x * x + y * y + single(1e-12))
    walker.heading_x, walker.heading_y = x * scale, y * scale
    return cosines


@inlined
def start_next_step(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    person: int,
    frame: int,
    cosines: Vector,
    chance: float,
) -> bool:
    """Choose and start a person's next step; False if none is free.

    `cosines` are those of `face_route`, and `chance` is uniform.
    """
    cell = unsigned(people.cell[person])
    pattern = pattern_at(static, cell)
    if pattern.has_exit:
        way_out = _way_out(static, guidance, buckets, person, cell)
        if way_out >= 0:
            step_out(static, walkers, buckets, people, person, way_out, frame)
        if way_out != _NOT_AT_EXIT:
            return way_out >= 0

    row = _row_of(pattern, frame)
    others = linked_cells(static, guidance, person, cell, row)
    is_taken = are_taken(walkers, others)  # as the own cell is

    link, partner = -1, NOBODY
    free = _worth_taking(static, guidance, walkers, buckets, person, cell, row, cosines, is_taken)
    if free:
        beside = is_taken & (others != cell)
        link = _draw_link(
            static, guidance, walkers, person, cell, row, cosines, beside, free, chance
        )
    else:
        ahead = simd.bits_of(cosines > 0)
        link = link_to_squeeze(static, guidance, walkers, buckets, people, person, row, ahead)
        if link < 0:
            link = link_to_swap(
                static, guidance, walkers, buckets, people, person, row, ahead, frame
            )
            if link < 0:
                return False
            partner = walkers.occupant[others[link - row]]
            vacate(walkers, partner, others[link - row])
    vacate(walkers, person, cell)
    while True:  # a second time for the one with whom the person changes places
        step_to(static, guidance, walkers, buckets, people, person, link, frame, chance)
        if partner == NOBODY:
            return True
        link = link_back(static, cell, people.cell[partner])
        person, partner = unsigned(partner), NOBODY


@inlined
def _way_out(
    static: StaticArrays, guidance: Guidance, buckets: Buckets, person: int, cell: int
) -> int:
    """Exits: people take any of theirs that is free, but wait only at the one they head for."""
    links, routes, found = static.exit_links, guidance.routes, _NOT_AT_EXIT
    for link in range(links.first[cell], links.first[cell + 1]):
        exit_, crossing = links.exit[link], static.link_openings.of_exit_link[link]
        if is_onlooker(guidance, person) or not guidance.may_leave[routes.goal[person], exit_]:
            continue
        if has_token(buckets, static.link_openings, crossing):
            return link
        portal = routes.portal[person]
        heads_for_it = portal == SHORTEST or guidance.exit_of_portal[portal] == exit_
        if heads_for_it and not is_shut(buckets, static.link_openings, crossing):
            found = _WAITS_AT_EXIT
    return found


@inlined
def _row_of(pattern: Record, frame: int) -> int:
    """The first of the links to choose from. Where a cell has several rows, they take turns."""
    if pattern.rows > 1:
        return unsigned(pattern.first_link + WIDTH * (frame % unsigned(pattern.rows)))
    return unsigned(pattern.first_link)


@inlined
def _worth_taking(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    person: int,
    cell: int,
    row: int,
    cosines: Vector,
    is_taken: Vector,
) -> int:
    """A bit for each link of a row that is free, and leads on or opens a way."""
    links, is_free = static.links, ~is_taken
    needs_token = simd.load(links.crossing, row) >= 0
    # Beside a direct step a sidestep's weight would not tell.
    has_direct = simd.bits_of(is_free & (cosines > _DIRECT) & ~needs_token) != 0
    is_free = is_free & (cosines > (FORWARD if has_direct else -FORWARD))
    free = simd.bits_of(is_free & ~needs_token & (cosines > 0))
    to_judge = simd.bits_of(is_free & ~(needs_token & (cosines <= 0))) ^ free
    while to_judge:
        place, to_judge = lowest_bit(to_judge), to_judge & to_judge - 1
        link = unsigned(row + place)
        if links.crossing[link] >= 0:
            free |= has_token(buckets, static.link_openings, links.crossing[link]) << place
        else:
            aside = unsigned(cell + links.offset[link])
            free |= _opens_a_way(static, guidance, walkers, person, cell, aside) << place
    return free


@inlined
def _opens_a_way(
    static: StaticArrays, guidance: Guidance, walkers: Walkers, person: int, cell: int, aside: int
) -> bool:
    """Sidesteps: one is worth it only if a free cell beyond it lies further along the route."""
    row = pattern_at(static, aside).first_link
    beyond = linked_cells(static, guidance, person, aside, row)
    is_free = ~are_taken(walkers, beyond) & (simd.load(static.links.crossing, row) < 0)
    leads_on = (beyond != aside) & (progress_to(static, guidance, person, cell, beyond) > 0.1)
    return simd.bits_of(is_free & leads_on) != 0


@inlined
def _draw_link(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    person: int,
    cell: int,
    row: int,
    cosines: Vector,
    beside: Vector,
    free: int,
    chance: float,
) -> int:
    """Steps: draw one of a row's `free` links by its weight. People stand at those `beside`."""
    links, walker = static.links, walkers.walker[person]
    left = walker.heading_x * simd.load(links.y, row) - walker.heading_y * simd.load(links.x, row)
    jostle = -simd.total(simd.where(beside, left, 0))
    aside = veer(static, guidance, walkers, person, cell, row, left, jostle, digits(chance, 1))
    veered = (simd.least(cosines, 1) + aside * left) * (
        single(1) / math.sqrt(single(1 + aside * aside))
    )
    veered = simd.least(simd.greatest(veered, -1), 1)
    exponents = _SHARPNESS * simd.greatest(static.link_cosine - veered, 0)
    exponents += _GRAZING * simd.load(links.grazes, row)
    # The links either side of the route are drawn so that their swerves cancel. Favouring the
    # more direct one would carry a whole crowd along the lattice, into a wall.
    swerves = simd.load(links.length, row) * simd.sqrt(1 - veered * veered)
    weights = 1 / (simd.exp(exponents) * simd.greatest(swerves, _STRAIGHT))
    totals = simd.running_total(simd.where(simd.mask_of(free), weights, 0))
    drawn = 0.999999 * chance * totals[WIDTH - 1]  # below the last, whatever the rounding
    return row + lowest_bit(simd.bits_of(totals >= drawn) & free)
