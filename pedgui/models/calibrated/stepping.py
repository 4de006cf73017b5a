"""One batch of steps."""

import math

import numpy as np

from pedgui.base.jit import inlined, lean_kernel
from pedgui.models.calibrated.buckets import Buckets, refill
from pedgui.models.calibrated.choice import act
from pedgui.models.calibrated.pace import set_pace
from pedgui.models.calibrated.state import Ground, Routes, Walkers
from pedgui.models.individuals import Batch, Inlets
from pedgui.models.motion import State
from pedgui.models.population import People
from pedgui.models.walking import admit, free_inlet, next_arrival, shuffle

_LOOK_EVERY = 0.45  # s, during a slow step
_QUEUING_PACE = 0.3  # m/s


@lean_kernel
def take_steps(
    ground: Ground,
    routes: Routes,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    inlets: Inlets,
    batch: Batch,
    ready: np.ndarray,
    rng: np.random.Generator,
) -> None:
    for frame in range(1, batch.steps + 1):
        time = (batch.first_step + frame) * batch.dt
        refill(buckets, time, batch.dt)
        _let_in(walkers, people, inlets, time, rng)
        count = _walk(ground, routes, walkers, people, batch, frame, ready)
        shuffle(ready, count, rng)
        for person in ready[:count]:
            if walkers.glide[person] == 0:  # has changed places with an earlier one
                continue
            if not act(ground, routes, walkers, buckets, people, person, time, rng):
                walkers.budget[person] = 0.0
                people.state[person] = State.QUEUING


@inlined
def _let_in(
    walkers: Walkers, people: People, inlets: Inlets, time: float, rng: np.random.Generator
) -> None:
    for entrance in range(len(inlets.next_person)):
        while next_arrival(inlets, entrance, people, time) >= 0:
            person = inlets.next_person[entrance]
            cell = free_inlet(inlets, entrance, walkers.occupant, rng.random())
            if cell < 0:
                break
            admit(inlets, entrance, people, cell, time)
            people.state[person] = State.DELAYED
            walkers.occupant[cell] = person
            walkers.came_from[person] = cell


@inlined
def _walk(
    ground: Ground,
    routes: Routes,
    walkers: Walkers,
    people: People,
    batch: Batch,
    frame: int,
    ready: np.ndarray,
) -> int:
    """Carry everyone along the step in hand, record the frame, and list who may act."""
    time = (batch.first_step + frame) * batch.dt
    count = 0
    for column, person in enumerate(batch.ids):
        cell = people.cell[person]
        if cell < 0:
            continue
        delayed = people.state[person] == State.DELAYED
        if delayed and time > people.entered_at[person] + people.delay[person] + 1e-9:
            delayed = False
            walkers.advanced_at[person] = time
        if not delayed and routes.potential[walkers.route[person], cell] < np.inf:
            # Someone who is standing needs a pace only once a step begins.
            standing = walkers.glide[person] == 1 and walkers.looked_at[person] > -np.inf
            if not standing and time - walkers.looked_at[person] > _LOOK_EVERY:
                set_pace(ground, routes, walkers, people, person, time)
                slow = walkers.pace[person] < min(_QUEUING_PACE, people.free_speed[person] / 3)
                people.state[person] = State.QUEUING if slow else State.WALKING
            arrived = _carry(walkers, person, batch.dt)
            if arrived and people.exit_link[person] >= 0:
                walkers.occupant[cell] = people.cell[person] = -1
                people.left_at[person] = time
            elif arrived:
                ready[count] = person
                count += 1
        _record(ground, walkers, people, batch, frame, column, cell)
    return count


@inlined
def _carry(walkers: Walkers, person: int, dt: float) -> bool:
    """Pay a part of the step. Its glide ends on a frame, so no frame cuts a corner."""
    reach = walkers.pace[person] * dt
    walkers.budget[person] += reach
    if walkers.budget[person] >= 0:
        walkers.glide[person] = 1.0
        return True
    frames_left = math.ceil(-walkers.budget[person] / reach)
    walkers.glide[person] += (1 - walkers.glide[person]) / (frames_left + 1)
    return False


@inlined
def _record(
    ground: Ground,
    walkers: Walkers,
    people: People,
    batch: Batch,
    frame: int,
    column: int,
    cell: int,
) -> None:
    person = batch.ids[column]
    glide = walkers.glide[person]
    # Measured from the nearer end of the step, so that a periodic corridor wraps at its seam.
    if glide < 0.5 or people.exit_link[person] >= 0:
        cell = walkers.came_from[person]
    else:
        glide -= 1
    batch.cells[frame, column] = cell
    for axis in range(2):
        position = ground.centres[cell, axis] + glide * walkers.stride[person, axis]
        batch.positions[frame, column, axis] = position
