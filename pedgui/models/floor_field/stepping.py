"""One batch of parallel updates."""

import numpy as np

from pedgui.base.branchless import unsigned
from pedgui.base.jit import inlined, lean_kernel
from pedgui.models.floor_field.choice import FORWARD, choose, choose_partner, gain, slot_to
from pedgui.models.floor_field.state import Board, Fields, Rules
from pedgui.models.individuals import Batch, Inlets
from pedgui.models.motion import State
from pedgui.models.population import People
from pedgui.models.walking import admit, free_inlet, next_arrival

_FAINTEST = 1e-6  # a weaker trace is dropped, since denormal numbers are slow
_QUEUING_AFTER = 3  # steps without getting on


@lean_kernel
def take_steps(
    rules: Rules,
    fields: Fields,
    board: Board,
    people: People,
    inlets: Inlets,
    batch: Batch,
    rng: np.random.Generator,
) -> None:
    for frame in range(1, batch.steps + 1):
        step = batch.first_step + frame
        _wake(rules, board, people, batch, step)
        if len(fields.static) > 1:
            _exchange_places(rules, fields, board, people, batch, step, rng)
        _claim_cells(rules, fields, board, people, batch, step, rng)
        _move_winners(rules, fields, board, people, batch, step)
        _let_in(board, people, inlets, step, batch.dt, rng)
        _fade_trace(rules, fields)
        _finish_step(rules, fields, board, people, batch, frame)


@inlined
def _wake(rules: Rules, board: Board, people: People, batch: Batch, step: int) -> None:
    """End the delays that are over. Whoever stands on an exit's cell spends this step leaving."""
    links = rules.exit_links
    for person in batch.ids.view(np.uint32):
        cell, route = people.cell[person], board.route[person]
        if cell < 0:
            continue
        if people.state[person] == State.DELAYED:
            if (step - 1) * batch.dt < people.entered_at[person] + people.delay[person] - 1e-9:
                continue
            people.state[person] = State.WALKING
            board.advanced_at[person] = step - 1
        for link in range(links.first[cell], links.first[cell + 1]):
            if route < len(rules.may_leave) and rules.may_leave[route, links.exit[link]]:
                people.exit_link[person] = link
                board.moved_at[person] = step
                board.came_from[person] = cell
                break


@inlined
def _exchange_places(
    rules: Rules,
    fields: Fields,
    board: Board,
    people: People,
    batch: Batch,
    step: int,
    rng: np.random.Generator,
) -> None:
    for person in batch.ids.view(np.uint32):
        if _may_move(board, people, person, step):
            slot = choose_partner(rules, fields, board, people, person, step, rng)
            if slot >= 0:
                cell = people.cell[person]
                other = rules.neighbours[cell, slot]
                partner = board.occupant[other]
                _put(rules, fields, board, people, person, slot, step)
                _put(rules, fields, board, people, partner, slot_to(rules, other, cell), step)


@inlined
def _claim_cells(
    rules: Rules,
    fields: Fields,
    board: Board,
    people: People,
    batch: Batch,
    step: int,
    rng: np.random.Generator,
) -> None:
    """Everyone chooses from the same state. Each rival for a cell is equally likely to get it."""
    for person in batch.ids.view(np.uint32):
        cell, slot = people.cell[person], -1
        if _may_move(board, people, person, step):
            slot = choose(rules, fields, board, person, unsigned(cell), step, rng)
        board.target[person] = slot
        if slot >= 0:
            wanted = rules.neighbours[cell, slot]
            board.claims[wanted] += 1
            if board.claims[wanted] == 1 or rng.random() * board.claims[wanted] < 1:
                board.winner[wanted] = person


@inlined
def _move_winners(
    rules: Rules, fields: Fields, board: Board, people: People, batch: Batch, step: int
) -> None:
    for person in batch.ids.view(np.uint32):
        cell, slot = people.cell[person], board.target[person]
        if (slot >= 0) & (board.winner[rules.neighbours[cell, slot]] == person):
            board.claims[rules.neighbours[cell, slot]] = 0
            board.occupant[cell] = -1
            _put(rules, fields, board, people, person, slot, step)


@inlined
def _let_in(
    board: Board, people: People, inlets: Inlets, step: int, dt: float, rng: np.random.Generator
) -> None:
    for entrance in range(len(inlets.next_person)):
        while next_arrival(inlets, entrance, people, step * dt) >= 0:
            person = inlets.next_person[entrance]
            cell = free_inlet(inlets, entrance, board.occupant, rng.random())
            if cell < 0:
                break
            admit(inlets, entrance, people, cell, step * dt)
            people.state[person] = State.DELAYED if people.delay[person] > 0 else State.WALKING
            board.occupant[cell] = person
            board.advanced_at[person] = step


@inlined
def _fade_trace(rules: Rules, fields: Fields) -> None:
    """Eq. 4 in a stable form: D ← (1 − β)((1 − α) D + α · the neighbours' mean)."""
    trace, last = fields.dynamic, fields.last_dynamic
    for cell in range(len(trace)):
        last[cell + 1] = trace[cell]
    for cell in range(len(trace)):
        total = np.float32(0)
        for slot in range(rules.neighbours.shape[1]):
            total += last[unsigned(rules.neighbours[cell, slot] + 1)]
        trace[cell] = total
    for cell in range(len(trace)):
        own, links = last[cell + 1], rules.link_counts[cell]
        mean = trace[cell] / links if links else own
        faded = (1 - rules.decay) * (own + rules.diffusion * (mean - own))
        trace[cell] = faded if faded > _FAINTEST else 0.0


@inlined
def _finish_step(
    rules: Rules, fields: Fields, board: Board, people: People, batch: Batch, frame: int
) -> None:
    """Lay the new traces, record the frame, and take off the floor those who have left."""
    step = batch.first_step + frame
    for column, person in enumerate(batch.ids.view(np.uint32)):
        cell, link = people.cell[person], people.exit_link[person]
        if cell < 0:
            continue
        fields.dynamic[board.came_from[person]] += board.moved_at[person] == step
        if people.state[person] != State.DELAYED:
            queuing = step - board.advanced_at[person] >= _QUEUING_AFTER
            people.state[person] = State.QUEUING if queuing else State.WALKING
        batch.cells[frame, column] = cell
        for axis in range(2):
            batch.positions[frame, column, axis] = (
                rules.centres[cell, axis] if link < 0 else rules.exit_links.point[link, axis]
            )
        if link >= 0:
            board.occupant[cell] = people.cell[person] = -1
            people.left_at[person] = step * batch.dt


@inlined
def _may_move(board: Board, people: People, person: int, step: int) -> bool:
    idle = people.cell[person] >= 0 and board.moved_at[person] != step
    return bool(idle and people.state[person] != State.DELAYED)


@inlined
def _put(
    rules: Rules, fields: Fields, board: Board, people: People, person: int, slot: int, step: int
) -> None:
    cell = people.cell[person]
    forward = gain(rules, fields, board.route[person], cell, slot) > FORWARD
    board.advanced_at[person] += forward * (step - board.advanced_at[person])
    people.cell[person] = rules.neighbours[cell, slot]
    board.occupant[people.cell[person]] = person
    board.came_from[person] = cell
    board.moved_at[person] = step
