"""One step of the model: people walk in turn, and keep out of the space that others claim."""

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined, lean_kernel
from pedgui.models.link_offsets import linked
from pedgui.models.motion import State
from pedgui.models.personal_space.claims import admits, extend_path, occupy
from pedgui.models.personal_space.routes import DOWNHILL, Routes
from pedgui.models.personal_space.state import (
    EVERYONE,
    NOBODY,
    THOSE_AHEAD,
    StaticArrays,
    Step,
    Walkers,
)
from pedgui.models.population import People

#: After being held up for so many steps, one no longer gives way to those behind.
_INSIST_AFTER = 3
_AHEAD = 4  # turns
_SLOT_OF_STEP = np.array([5, 4, 3, 6, 8, 2, 7, 0, 1])  # by 3 (x + 1) + y + 1; 8 for no step


@lean_kernel
def take_step(
    static: StaticArrays,
    routes: Routes,
    walkers: Walkers,
    people: People,
    step: Step,
    rng: np.random.Generator,
) -> None:
    """Fill in everyone's path. Each sees where those before them have gone (section 3.2)."""
    walkers.claims[THOSE_AHEAD] = 0
    for person in step.ids:
        cell = walkers.path[person, walkers.links[person]]
        occupy(static, walkers, step.claim, person, unsigned(people.group[person]), cell)
    for turn in range(len(step.order)):
        person = step.order[turn]
        _fetch(static, routes, walkers, people, step.order[min(turn + _AHEAD, len(step.order) - 1)])
        has_exchanged = walkers.links[person] > 0
        if people.state[person] != State.DELAYED and not has_exchanged:
            _take_turn(static, routes, walkers, people, step, person, rng)
        if people.exit_link[person] < 0:
            cell = walkers.path[person, walkers.links[person]]
            occupy(static, walkers, step.claim, person, unsigned(people.group[person]), cell)
            walkers.claims[THOSE_AHEAD, cell] = walkers.claims[EVERYONE, cell]


@inlined
def _fetch(
    static: StaticArrays, routes: Routes, walkers: Walkers, people: People, person: int
) -> None:
    """Ask early for what a person will read, as the turns jump about the floor."""
    group, cell = unsigned(people.group[person]), unsigned(people.cell[person])
    simd.prefetch(walkers.path[person], 0)
    simd.prefetch(walkers.heading[person], 0)
    simd.prefetch(walkers.held_up, person)
    simd.prefetch(static.column[group], cell)
    simd.prefetch(static.way_out[group], cell)
    simd.prefetch(routes.downhill[group], cell)
    simd.prefetch(static.links.run, cell)
    simd.prefetch(walkers.occupant, cell)
    simd.prefetch(walkers.claims[EVERYONE], cell)
    simd.prefetch(walkers.claims[THOSE_AHEAD], cell)


@inlined
def _take_turn(
    static: StaticArrays,
    routes: Routes,
    walkers: Walkers,
    people: People,
    step: Step,
    person: int,
    rng: np.random.Generator,
) -> None:
    group, start = unsigned(people.group[person]), walkers.path[person, 0]
    walkers.occupant[start], walkers.claims[EVERYONE, start] = -1, 0
    reach = step.reach[unsigned(static.column[group, start])]
    if walkers.route[person] != group:
        _approach_incident(static, walkers, person, reach)
        return
    _walk(static, routes, walkers, people, step, person, reach, rng)
    moved = walkers.links[person] > 0 or people.exit_link[person] >= 0
    walkers.held_up[person] = 0 if moved else walkers.held_up[person] + 1
    if not moved and walkers.stood[person] and static.way_out[group, start] < 0:
        moved = _step_aside(static, routes, walkers, person, rng)
    people.state[person] = State.WALKING if moved else State.QUEUING


@inlined
def _walk(
    static: StaticArrays,
    routes: Routes,
    walkers: Walkers,
    people: People,
    step: Step,
    person: int,
    reach: float,
    rng: np.random.Generator,
) -> None:
    """Go up to `reach` cells along the Bresenham line, and stop before one that refuses."""
    group, cell = unsigned(people.group[person]), unsigned(walkers.path[person, 0])
    heeded = THOSE_AHEAD if walkers.held_up[person] >= _INSIST_AFTER else EVERYONE
    steepest = step.steepest
    if walkers.role[person] == State.LEAVING or routes.blocked[cell]:
        heeded, steepest = NOBODY, True  # squeezes out of the ring, or the core
    # A part of a cell is walked with that chance, so that the mean speed is v0 (1 − ρ).
    rounding = rng.random()
    x, y, along = walkers.heading[person, 0], walkers.heading[person, 1], 0
    for link in range(walkers.path.shape[1] - 1):
        way_out = static.way_out[group, cell]
        if way_out >= 0:
            if link == 0 or reach > rounding:
                _leave(static, people, step, person, way_out)
            return
        along += 1
        slot, length = _bresenham(x, y, along)
        on_line = not steepest and routes.downhill[group, cell] >> slot & 1
        if not on_line:
            slot = _steepest(routes, group, cell, 0)
        refused = 0
        while slot >= 0 and not admits(
            static, walkers, linked(static.links, cell, slot), heeded, rng
        ):
            refused |= 1 << slot
            slot = _steepest(routes, group, cell, refused) if steepest else -1
        if slot < 0:
            return
        if not on_line:
            length = static.link_lengths[cell, slot] * least(1.0, routes.slope[group, cell, slot])
        if link and reach <= rounding * length:
            return
        reach -= length
        cell = linked(static.links, cell, slot)
        extend_path(static, walkers, person, cell)
        if not on_line:
            x, y, along = routes.heading[group, cell, 0], routes.heading[group, cell, 1], 0


@inlined
def _bresenham(x: float, y: float, along: int) -> tuple[int, float]:
    """The slot of link number `along` of the rastered line in a direction, and the cells gained."""
    length = 1 / greatest(greatest(abs(x), abs(y)), 0.5)
    across = np.rint(along * x * length) - np.rint((along - 1) * x * length)
    up = np.rint(along * y * length) - np.rint((along - 1) * y * length)
    return int(_SLOT_OF_STEP[unsigned(int(3 * across + up + 4))]), length


@inlined
def _steepest(routes: Routes, group: int, cell: int, refused: int) -> int:
    """The slot that gains most, of those not among the bits of `refused`; -1 if none gains."""
    best, steepest = -1, 0.0
    for slot in range(routes.slope.shape[2]):
        if routes.slope[group, cell, slot] > steepest and not refused >> slot & 1:
            best, steepest = slot, routes.slope[group, cell, slot]
    return best if steepest > DOWNHILL or not refused else -1


@inlined
def _leave(static: StaticArrays, people: People, step: Step, person: int, link: int) -> None:
    doorway = static.doorway_of_link[link]
    if not step.used[link] and step.exit_room[doorway] >= 1:
        step.used[link] = True
        step.exit_room[doorway] -= 1
        people.exit_link[person] = link


@inlined
def _step_aside(
    static: StaticArrays, routes: Routes, walkers: Walkers, person: int, rng: np.random.Generator
) -> bool:
    """Try one neighbour at random (section 4), and tell whether it admits the person."""
    cell, ways = walkers.path[person, 0], routes.ways
    other = linked(ways, cell, int(rng.random() * ways.counts[ways.run[cell]]))
    if other != cell and admits(static, walkers, other, EVERYONE, rng):
        extend_path(static, walkers, person, other)
        return True
    return False


@inlined
def _approach_incident(static: StaticArrays, walkers: Walkers, person: int, reach: float) -> None:
    """An onlooker takes the steepest empty cells, whatever space others claim."""
    cell, potential = unsigned(walkers.path[person, 0]), walkers.potential[walkers.route[person]]
    while reach > 0 and walkers.links[person] < walkers.path.shape[1] - 1:
        best, steepest = -1, DOWNHILL
        for slot in range(static.link_lengths.shape[1]):
            other = linked(static.links, cell, slot)
            slope = (potential[cell] - potential[other]) / static.link_lengths[cell, slot]
            if walkers.occupant[other] < 0 and slope > steepest:
                best, steepest = slot, slope
        if best < 0:
            return
        reach -= static.link_lengths[cell, best]
        cell = linked(static.links, cell, best)
        extend_path(static, walkers, person, cell)
