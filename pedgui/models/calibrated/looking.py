"""What a person sees of the crowd on the cells around that lie further along the route."""

from pedgui.base import simd
from pedgui.base.branchless import greatest, lowest_bit, unsigned
from pedgui.base.jit import inlined
from pedgui.base.simd import Vector
from pedgui.models.calibrated.senses import alignment, lets_others_by, pattern_at, wrapped_drops
from pedgui.models.calibrated.state import NOBODY, Guidance, StaticArrays, Walkers
from pedgui.models.population import People
from pedgui.navigation.fields import entry, range_of, values_from

_FULLY_AHEAD = 0.3  # m of progress; cells nearer to being abreast count in part
_OPPOSED = -0.3  # cosine between two headings
_SAME_WAY = 0.3  # cosine between the headings of two people in one queue
_LEAST_QUEUE_AREA = 0.7  # m²; the two or three who fill a doorway are no queue


@inlined
def look_ahead(
    static: StaticArrays, guidance: Guidance, walkers: Walkers, people: People, person: int
) -> None:
    """Set a walker's `density_ahead`, `oncoming` and `queue_ahead`."""
    cell, walker = unsigned(people.cell[person]), walkers.walker[person]
    pattern, field = pattern_at(static, cell), guidance.routes.field
    areas, heads, oncoming, queuing, has_leader = simd.zeros(), simd.zeros(), 0.0, 0.0, False
    if guidance.paths_cross | guidance.some_stand:
        for row in range(pattern.sight_from, pattern.sight_to):
            area, weights, met = _see_row(static, guidance, walkers, person, cell, row)
            areas, heads, to_judge = areas + area, heads + weights, simd.bits_of(met != NOBODY)
            while to_judge:
                place, to_judge = lowest_bit(to_judge), to_judge & to_judge - 1
                other = unsigned(met[place])
                walks = not lets_others_by(guidance, people, other)
                leads = walks & (field[other] == field[person])
                cosine = alignment(walker, walkers.walker[other])
                oncoming += weights[place] * (walks & (cosine < _OPPOSED) & (not leads))
                queuing += weights[place] * (walks & (cosine > _SAME_WAY) | leads)
                has_leader |= leads
    else:  # all are in one queue, and a few of them show whether one leads
        some = simd.places() * 0 + NOBODY
        for row in range(pattern.sight_from, pattern.sight_to):
            area, weights, met = _see_row(static, guidance, walkers, person, cell, row)
            areas, heads, some = areas + area, heads + weights, simd.greatest(some, met)
        followed = simd.gather(field, simd.greatest(some, 0))
        has_leader = simd.bits_of((some != NOBODY) & (followed == field[person])) != 0
        queuing = simd.total(heads)
    floor, count = simd.total(areas) + 1e-9, simd.total(heads)
    walker.density_ahead, walker.oncoming = count / floor, oncoming / (count + 1e-9)
    # The first on each route never waits, so people cannot wait for one another in a ring.
    walker.queue_ahead = has_leader * queuing / greatest(floor, _LEAST_QUEUE_AREA)


@inlined
def _see_row(
    static: StaticArrays, guidance: Guidance, walkers: Walkers, person: int, cell: int, row: int
) -> tuple[Vector, Vector, Vector]:
    """For a row of cells in sight: the m² and the heads that count as ahead, and who those are."""
    fields, around = guidance.fields, static.around
    cells = range_of(fields, guidance.routes.field[person])
    here = entry(cells, cell)
    first, in_sight = cell + around.offsets[row], simd.mask_of(around.bits[row])
    drops = wrapped_drops(static, fields.values[here] - values_from(fields, cells, first, in_sight))
    weights = simd.least(simd.greatest(drops * (fields.inverse_cost[here] / _FULLY_AHEAD), 0), 1)
    areas = simd.load_where(in_sight, static.areas, first, 0)
    met = simd.where(drops > 0, simd.load_where(in_sight, walkers.occupant, first, NOBODY), NOBODY)
    return weights * areas, simd.where(met != NOBODY, weights, 0), met
