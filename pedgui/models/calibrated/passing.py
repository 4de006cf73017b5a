"""How people get past those who go another way, or nowhere."""

import numpy as np

from pedgui.base.branchless import lowest_bit, unsigned
from pedgui.base.jit import inlined
from pedgui.base.simd import WIDTH
from pedgui.models.calibrated.buckets import Buckets, has_token
from pedgui.models.calibrated.moves import FORWARD, link_back
from pedgui.models.calibrated.senses import (
    closed_slots,
    is_onlooker,
    lets_others_by,
    pattern_at,
    progress,
)
from pedgui.models.calibrated.state import NOBODY, Guidance, StaticArrays, Walkers
from pedgui.models.motion import State
from pedgui.models.population import People

_PUSH_AFTER = 4.0  # s blocked; from then, people whose paths merely cross change places too


@inlined
def link_to_swap(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    person: int,
    row: int,
    ahead: int,
    frame: int,
) -> int:
    """The link to the standing neighbour with whom a blocked person best changes places, or -1.

    `ahead` has a bit for each link of a row that leads along the route.
    """
    if not guidance.paths_cross or is_onlooker(guidance, person):
        return -1
    cell, fields = people.cell[person], guidance.routes.field
    if walkers.occupant[cell] != person:  # someone is squeezing past
        return -1
    impatient = (frame - walkers.walker[person].advanced_at) * walkers.dt > _PUSH_AFTER
    links, chosen, best = static.links, -1, -np.inf
    while ahead:
        link, ahead = row + lowest_bit(ahead), ahead & ahead - 1
        other = cell + links.offset[link]
        partner = walkers.occupant[other]
        if partner == NOBODY or fields[partner] == fields[person]:
            continue
        if not _is_standing(walkers, people, partner, frame):
            continue
        length = links.length[link]
        mine = progress(static, guidance, person, cell, other) / length
        theirs = progress(static, guidance, partner, other, cell) / length
        # Pushing past must leave the two better off together, or queues would churn for ever.
        fair = theirs > FORWARD or (impatient and mine + theirs > FORWARD)
        if impatient and is_onlooker(guidance, partner):
            fair, theirs = True, max(theirs, -1.0)
        if not (fair and mine + theirs > best):
            continue
        if closed_slots(guidance, partner, other) & links.bit[link_back(static, cell, other)]:
            continue
        if has_token(buckets, static.link_openings, links.crossing[link]):
            chosen, best = link, mine + theirs
    return chosen


@inlined
def link_to_squeeze(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    person: int,
    row: int,
    ahead: int,
) -> int:
    """The link to the neighbour who lets a blocked person by most directly, or -1."""
    if not guidance.some_stand:
        return -1
    cell = unsigned(people.cell[person])
    links, chosen, best = static.links, -1, 0.0
    while ahead:
        link, ahead = row + lowest_bit(ahead), ahead & ahead - 1
        other = cell + links.offset[link]
        if not _has_room(guidance, walkers, people, other):
            continue
        cosine = progress(static, guidance, person, cell, other) / links.length[link]
        if (
            cosine > best
            and has_token(buckets, static.link_openings, links.crossing[link])
            and _leads_on(static, guidance, walkers, people, person, other)
        ):
            chosen, best = link, cosine
    return chosen


@inlined
def _has_room(guidance: Guidance, walkers: Walkers, people: People, cell: int) -> bool:
    """Whether a cell is free, or holds only someone who lets others by."""
    met = walkers.occupant[cell]
    return bool(
        met == NOBODY
        or (lets_others_by(guidance, people, met) and walkers.walker[met].beside == NOBODY)
    )


@inlined
def _leads_on(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    people: People,
    person: int,
    cell: int,
) -> bool:
    """Whether a person could go on from a cell, and need not stand on another's toes there."""
    pattern = pattern_at(static, cell)
    for place in range(WIDTH):
        beyond = cell + static.links.offset[pattern.first_link + place]
        is_ahead = progress(static, guidance, person, cell, beyond) > 0
        if is_ahead and _has_room(guidance, walkers, people, beyond):
            return True
    return bool(pattern.has_exit)


@inlined
def _is_standing(walkers: Walkers, people: People, person: int, frame: int) -> bool:
    """Whether a person is between two steps, and free to take one."""
    between_steps = walkers.walker[person].ends_at <= frame
    return bool(
        between_steps and people.state[person] != State.DELAYED and people.exit_link[person] < 0
    )
