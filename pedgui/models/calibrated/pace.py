"""How fast a person walks, or whether they wait, given the crowd ahead."""

from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined
from pedgui.models.calibrated.senses import is_onlooker, pattern_at
from pedgui.models.calibrated.state import DENSITY_STEP, Guidance, StaticArrays, Walkers
from pedgui.models.population import People
from pedgui.models.terrain import is_carried, walking_speed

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
    density, queue = walker.density_ahead, walker.queue_ahead
    is_queue = (queue > walker.queue_limit) & ((queue > _STAIR_QUEUE) | (not pattern.on_flight))
    walker.waits = is_queue & (not is_onlooker(guidance, person)) & (not is_carried(terrain, cell))

    meeting = least(1.0, 3 * walker.oncoming)
    felt = density * (1 + _ONCOMING_WEIGHT * meeting)
    row = min(int(felt / DENSITY_STEP + 0.5), len(static.speed_share) - 1)
    # Streams that meet are no standing queue: people turn their shoulders and squeeze past.
    least_flow = greatest(pattern.least_flow, static.passing_flow * meeting)
    share = greatest(static.speed_share[unsigned(row)], least(1.0, least_flow / (density + 1e-9)))
    underfoot, direction = unsigned(walker.came_from), (walker.heading_x, walker.heading_y)
    profile, free_speed = people.profile[person], people.free_speed[person]
    pace = walking_speed(terrain, underfoot, direction, profile, free_speed, share, density)
    alone = walking_speed(terrain, underfoot, direction, profile, free_speed, 1.0, 0.0)
    walker.slack = greatest(1 - pace / alone, 0.0)
    return pace
