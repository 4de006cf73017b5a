"""How fast a person walks, or whether they wait, given the crowd ahead."""

from pedgui.base import simd
from pedgui.base.branchless import greatest, least, lowest_bit, unsigned
from pedgui.base.jit import inlined
from pedgui.models.calibrated.senses import (
    alignment,
    is_onlooker,
    lets_others_by,
    pattern_at,
    wrapped_drops,
)
from pedgui.models.calibrated.state import DENSITY_STEP, NOBODY, Guidance, StaticArrays, Walkers
from pedgui.models.population import People
from pedgui.models.terrain import is_carried, walking_speed
from pedgui.navigation.fields import entry, range_of, values_from

_FULLY_AHEAD = 0.3  # m of progress; cells nearer to being abreast count in part
_OPPOSED = -0.3  # cosine between two headings
_SAME_WAY = 0.3  # cosine between the headings of two people in one queue
_LEAST_QUEUE_AREA = 0.7  # m²; the two or three who fill a doorway are no queue
# People/m². Nobody makes up a halt on a stair, so halts at less would keep it below its flow.
_STAIR_QUEUE = 3.0
_ONCOMING_WEIGHT = 0.6  # a crowd seems so much denser where streams meet


@inlined
def choose_pace(
    static: StaticArrays, guidance: Guidance, walkers: Walkers, people: People, person: int
) -> float:
    """A person's m/s for the step in hand. Also sets whether they will wait after it."""
    cell, walker = unsigned(people.cell[person]), walkers.walker[person]
    pattern, terrain = pattern_at(static, cell), guidance.terrain
    density, oncoming, queue, has_leader = 0.0, 0.0, 0.0, False
    if people.exit_link[person] < 0:  # beyond an exit the way is clear
        density, oncoming, queue, has_leader = _look_ahead(
            static, guidance, walkers, people, person, cell
        )
    is_queue = (queue > walker.queue_limit) & ((queue > _STAIR_QUEUE) | (not pattern.on_flight))
    # The first on each route never waits, so people cannot wait for one another in a ring.
    may_wait = has_leader & (not is_onlooker(guidance, person)) & (not is_carried(terrain, cell))
    walker.density_ahead, walker.waits = density, is_queue & may_wait

    meeting = least(1.0, 3 * oncoming)
    felt = density * (1 + _ONCOMING_WEIGHT * meeting)
    row = min(int(felt / DENSITY_STEP + 0.5), len(static.speed_share) - 1)
    # Streams that meet are no standing queue: people turn their shoulders and squeeze past.
    least_flow = greatest(pattern.least_flow, static.passing_flow * meeting)
    share = greatest(static.speed_share[unsigned(row)], least(1.0, least_flow / (density + 1e-9)))
    underfoot, direction = (
        unsigned(walker.came_from),
        (walker.heading_x, walker.heading_y),
    )
    profile, free_speed = people.profile[person], people.free_speed[person]
    pace = walking_speed(terrain, underfoot, direction, profile, free_speed, share, density)
    alone = walking_speed(terrain, underfoot, direction, profile, free_speed, 1.0, 0.0)
    walker.slack = greatest(1 - pace / alone, 0.0)
    return pace


@inlined
def _look_ahead(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    people: People,
    person: int,
    cell: int,
) -> tuple[float, float, float, bool]:
    """What is on the cells around that lie further along the route.

    Returns people/m², the share of them who are oncoming, people/m² of the person's own queue,
    and whether any follows the same field.
    """
    fields, field, around = guidance.fields, guidance.routes.field, static.around
    cells = range_of(fields, field[person])
    here = fields.values[entry(cells, cell)]
    scale = fields.inverse_cost[entry(cells, cell)] / _FULLY_AHEAD
    areas, heads, last_met = simd.zeros(), simd.zeros(), simd.places() * 0 + NOBODY
    oncoming, queuing, has_leader = 0.0, 0.0, False
    all_queue = not guidance.paths_cross | guidance.some_stand
    pattern = pattern_at(static, cell)
    for row in range(pattern.sight_from, pattern.sight_to):
        first, in_sight = cell + around.offsets[row], simd.mask_of(around.bits[row])
        drops = wrapped_drops(static, here - values_from(fields, cells, first, in_sight))
        weights = simd.least(simd.greatest(drops * scale, 0), 1)
        areas += weights * simd.load_where(in_sight, static.areas, first, 0)
        occupants = simd.load_where(in_sight, walkers.occupant, first, NOBODY)
        is_met = (occupants != NOBODY) & (drops > 0)
        heads += simd.where(is_met, weights, 0)
        last_met = simd.where(is_met, occupants, last_met)
        to_judge = 0 if all_queue else simd.bits_of(is_met)
        while to_judge:
            place, to_judge = lowest_bit(to_judge), to_judge & to_judge - 1
            met = unsigned(occupants[place])
            walks, same_field = (
                not lets_others_by(guidance, people, met),
                field[met] == field[person],
            )
            cosine = alignment(walkers.walker[person], walkers.walker[met])
            oncoming += weights[place] * (walks & (cosine < _OPPOSED) & (not same_field))
            queuing += weights[place] * (walks & ((cosine > _SAME_WAY) | same_field))
            has_leader |= walks & same_field
    area, count = simd.total(areas) + 1e-9, simd.total(heads)
    queue = (count if all_queue else queuing) / greatest(area, _LEAST_QUEUE_AREA)
    if all_queue and queue > walkers.walker[person].queue_limit:
        followed = simd.gather(field, simd.greatest(last_met, 0))
        has_leader = simd.bits_of((last_met != NOBODY) & (followed == field[person])) != 0
    return count / area, oncoming / (count + 1e-9), queue, has_leader
