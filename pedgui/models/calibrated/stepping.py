"""One batch of steps."""

from typing import NamedTuple

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import least, unsigned
from pedgui.base.jit import inlined, lean_kernel
from pedgui.base.simd import WIDTH
from pedgui.models.calibrated.buckets import Buckets, Schedule, may_enter, pay_to_enter, refill
from pedgui.models.calibrated.choice import face_route, start_next_step
from pedgui.models.calibrated.fetching import fetch
from pedgui.models.calibrated.log import ARRIVES, LEAVES, note_frame, note_move
from pedgui.models.calibrated.looking import look_ahead
from pedgui.models.calibrated.moves import vacate
from pedgui.models.calibrated.pace import choose_pace
from pedgui.models.calibrated.senses import has_way
from pedgui.models.calibrated.state import AT_ONCE, NEVER, NOBODY, Guidance, StaticArrays, Walkers
from pedgui.models.calibrated.timing import go_on_at, stand_blocked
from pedgui.models.calibrated.wide_people import WidePeople, hold_up
from pedgui.models.individuals import Batch, EntranceQueues
from pedgui.models.motion import State
from pedgui.models.population import People
from pedgui.models.walking import admit, free_entrance_cell, next_arrival, shuffle
from pedgui.navigation.routes import steer

_LOOK_EVERY = 0.45  # s, during a slow step or in a queue
_LONG_WAIT = 3.0  # s, after which people look half as often
_QUEUING_PACE = 0.3  # m/s
_BLOCK = 256  # people, whose numbers stay in the cache from one phase to the next
_WALKING, _QUEUING = int(State.WALKING), int(State.QUEUING)


class Scratch(NamedTuple):
    """Room for the work of `take_steps`."""

    listed: np.ndarray  # ids
    blocks: np.ndarray
    cosines: np.ndarray  # a row for each person of a block


def new_scratch(people: int) -> Scratch:
    """Room for batches of up to so many people."""
    return Scratch(
        np.empty(people, np.uint32),
        np.empty(people // _BLOCK + 1, np.uint32),
        np.zeros(WIDTH * _BLOCK, np.float32),
    )


@lean_kernel
def take_steps(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    schedule: Schedule,
    people: People,
    wide: WidePeople,
    entrance_queues: EntranceQueues,
    batch: Batch,
    scratch: Scratch,
    rng: np.random.Generator,
) -> None:
    """Take a batch's steps, and log them.

    Each phase is a loop of its own, as a processor overlaps the turns of short loops.
    """
    ids, listed = batch.ids, scratch.listed
    for column in range(len(ids)):
        person = unsigned(ids[column])
        if people.cell[person] >= 0:
            steer(guidance.fields, guidance.routes, person, unsigned(people.cell[person]))
            if not has_way(guidance, person):
                walkers.looks_at[person] = AT_ONCE
    for row in range(1, batch.steps + 1):
        frame = batch.first_step + row
        # Before the refill, so that those who leave by the same doorway go first.
        _let_in(guidance, walkers, buckets, people, entrance_queues, frame, rng)
        refill(buckets, schedule, row, batch.dt)
        due = listed[: _list_due(walkers.looks_at, ids, frame, listed)]
        for first in range(0, len(due), _BLOCK):
            members = due[first : first + _BLOCK]
            fetch(static, guidance, walkers, people, members)
            for person in members:
                if has_way(guidance, person) & (people.exit_link[person] < 0):
                    look_ahead(static, guidance, walkers, people, person)
            for person in members:
                _renew_pace(static, guidance, walkers, people, person, frame)
        hold_up(static, guidance, walkers, people, wide, frame)
        note_frame(walkers.log, row)
        due = listed[: _list_due(walkers.acts_at, ids, frame, listed)]
        for person in due:
            if people.exit_link[person] >= 0:
                _let_out(walkers, people, person, frame)
        order = scratch.blocks[: len(due) // _BLOCK + 1]
        _shuffle_in_blocks(due, order, rng)
        for shuffle_block in order:
            members = due[shuffle_block * _BLOCK : (shuffle_block + 1) * _BLOCK]
            fetch(static, guidance, walkers, people, members)
            _act(static, guidance, walkers, buckets, people, members, frame, scratch.cosines, rng)


@inlined
def _act(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    ids: np.ndarray,
    frame: int,
    cosines: np.ndarray,
    rng: np.random.Generator,
) -> None:
    """Let people start their next steps in turn, unless they have left or changed places."""
    for turn in range(len(ids)):
        person = unsigned(ids[turn])
        if walkers.acts_at[person] != NEVER:
            cell = unsigned(people.cell[person])
            own = face_route(static, guidance, walkers, person, cell, frame)
            simd.store(cosines, WIDTH * turn, own)
    for turn in range(len(ids)):
        person, own = unsigned(ids[turn]), simd.load(cosines, WIDTH * turn)
        if walkers.acts_at[person] != NEVER and not start_next_step(
            static, guidance, walkers, buckets, people, person, frame, own, rng.random()
        ):
            stand_blocked(walkers, person)
            people.state[person] = State.QUEUING


@inlined
def _shuffle_in_blocks(due: np.ndarray, order: np.ndarray, rng: np.random.Generator) -> None:
    """Either of two people is as likely to go first, but those close in memory act together."""
    for shuffle_block in range(len(order)):
        order[shuffle_block] = shuffle_block
    shuffle(order, len(order), rng)
    for shuffle_block in order:
        members = due[shuffle_block * _BLOCK : (shuffle_block + 1) * _BLOCK]
        shuffle(members, len(members), rng)


@inlined
def _let_in(
    guidance: Guidance,
    walkers: Walkers,
    buckets: Buckets,
    people: People,
    entrance_queues: EntranceQueues,
    frame: int,
    rng: np.random.Generator,
) -> None:
    time = frame * walkers.dt
    for entrance in range(len(entrance_queues.next_person)):
        while next_arrival(entrance_queues, entrance, people, time) >= 0 and may_enter(
            buckets, entrance
        ):
            person = entrance_queues.next_person[entrance]
            cell = free_entrance_cell(entrance_queues, entrance, walkers.occupant, rng.random())
            if cell < 0:
                break
            pay_to_enter(buckets, entrance)
            admit(entrance_queues, entrance, people, cell, time)
            walker, people.state[person] = walkers.walker[person], State.WALKING
            walker.came_from, walker.advanced_at = cell, frame
            walkers.occupant[cell], walkers.looks_at[person] = person, AT_ONCE
            note_move(walkers.log, ARRIVES, person, walker, cell, NOBODY, rng.random())
            steer(guidance.fields, guidance.routes, person, cell)


@inlined
def _let_out(walkers: Walkers, people: People, person: int, frame: int) -> None:
    cell = people.cell[person]
    vacate(walkers, person, cell)
    note_move(walkers.log, LEAVES, person, walkers.walker[person], 0, walkers.occupant[cell], 0.0)
    people.cell[person], people.left_at[person] = -1, frame * walkers.dt
    walkers.looks_at[person] = walkers.acts_at[person] = NEVER


@inlined
def _list_due(frames: np.ndarray, ids: np.ndarray, frame: int, listed: np.ndarray) -> int:
    """List those of `ids` whose entry in `frames` has come, and return how many they are."""
    count = 0
    for column in range(len(ids)):
        person = unsigned(ids[column])
        listed[np.uint64(count)] = person
        count += frames[person] <= frame
    return count


@inlined
def _renew_pace(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    people: People,
    person: int,
    frame: int,
) -> None:
    """End a person's delay if it is over, and set their pace by what they have seen."""
    walker, dt = walkers.walker[person], walkers.dt
    if people.state[person] == State.DELAYED:
        starts_at = people.entered_at[person] + people.delay[person]
        if frame * dt <= starts_at + 1e-9:
            walkers.looks_at[person] = int(least(starts_at / dt, float(NEVER)))
            return
        people.state[person], walker.advanced_at = State.WALKING, frame
    pace, walker.waits = float(walker.pace), True  # without a way, once the step in hand is done
    if has_way(guidance, person):
        pace = choose_pace(static, guidance, walkers, people, person)
        is_slow = pace < least(_QUEUING_PACE, people.free_speed[person] / 3)
        people.state[person] = _QUEUING if is_slow | walker.waits else _WALKING
        is_bored = walker.waits & ((frame - walker.advanced_at) * dt + _LOOK_EVERY > _LONG_WAIT)
        walkers.looks_at[person] = frame + 1 + int(_LOOK_EVERY * (1 + is_bored) / dt + 1e-6)
    go_on_at(walkers, person, pace, frame)
