"""What a person can tell about the cells nearby."""

from pedgui.base import simd
from pedgui.base.branchless import unsigned
from pedgui.base.jit import inlined
from pedgui.base.records import Record
from pedgui.base.simd import Vector
from pedgui.models.calibrated.state import NOBODY, Guidance, StaticArrays, Walkers
from pedgui.models.motion import State
from pedgui.models.population import People
from pedgui.models.walking import wrapped
from pedgui.navigation.fields import NO_FIELD, entry, range_of, values_at


@inlined
def pattern_at(static: StaticArrays, cell: int) -> Record:
    """A cell's record of `PATTERN`."""
    return static.patterns[static.pattern_of[unsigned(cell)]]


@inlined
def progress(static: StaticArrays, guidance: Guidance, person: int, cell: int, other: int) -> float:
    """Metres along a person's route from a cell to one nearby; -inf if that is off the route."""
    fields = guidance.fields
    cells = range_of(fields, guidance.routes.field[person])
    here = entry(cells, cell)
    drop = wrapped(fields.values[here] - fields.values[entry(cells, other)], static.periodic_length)
    return float(drop * fields.inverse_cost[here])


@inlined
def progress_to(
    static: StaticArrays, guidance: Guidance, person: int, cell: int, others: Vector
) -> Vector:
    """The same to eight cells."""
    fields = guidance.fields
    cells = range_of(fields, guidance.routes.field[person])
    here = entry(cells, cell)
    drops = fields.values[here] - values_at(fields, cells, others)
    return wrapped_drops(static, drops) * fields.inverse_cost[here]


@inlined
def wrapped_drops(static: StaticArrays, drops: Vector) -> Vector:
    """As `wrapped`, for eight."""
    lap = static.periodic_length
    if lap > 0:
        return drops - lap * (drops > lap / 2) + lap * (drops < -lap / 2)
    return drops


@inlined
def linked_cells(
    static: StaticArrays, guidance: Guidance, person: int, cell: int, row: int
) -> Vector:
    """Where a row of a cell's links leads. One that is shut or barred leads to the cell itself."""
    is_open = simd.load(static.links.bit, row) & closed_slots(guidance, person, cell) == 0
    return cell + simd.where(is_open, simd.load(static.links.offset, row), 0)


@inlined
def are_taken(walkers: Walkers, cells: Vector) -> Vector:
    """Whether someone is on each of eight cells."""
    return simd.gather(walkers.occupant, cells) != NOBODY


@inlined
def closed_slots(guidance: Guidance, person: int, cell: int) -> int:
    """A bit for each link of a cell that is shut, or barred to a person."""
    if not guidance.some_closed:
        return 0
    routes = guidance.routes
    return int(
        guidance.closed_links[unsigned(routes.mobility[unsigned(routes.goal[person])]), cell]
    )


@inlined
def alignment(first: Record, second: Record) -> float:
    """The cosine between two walkers' headings."""
    return float(first.heading_x * second.heading_x + first.heading_y * second.heading_y)


@inlined
def is_onlooker(guidance: Guidance, person: int) -> bool:
    """Whether a person has left the route for an incident."""
    return bool(guidance.routes.given_field[person] != NO_FIELD)


@inlined
def has_way(guidance: Guidance, person: int) -> bool:
    """Whether a person's field leads anywhere."""
    return bool(guidance.routes.field[person] != NO_FIELD)


@inlined
def lets_others_by(guidance: Guidance, people: People, person: int) -> bool:
    """Whether a person is going nowhere for now, and so is no part of any queue."""
    return bool((people.state[person] == State.DELAYED) | (not has_way(guidance, person)))
