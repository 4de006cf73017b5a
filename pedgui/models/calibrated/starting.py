"""What one run starts with."""

import numpy as np

from pedgui.models.calibrated.bodies import BODY, SPOT, Bodies, place_bodies
from pedgui.models.calibrated.lanes import no_trails
from pedgui.models.calibrated.log import empty_log
from pedgui.models.calibrated.queuing import starting_limits
from pedgui.models.calibrated.standing_room import find_standing_room
from pedgui.models.calibrated.state import (
    AT_ONCE,
    DENSITY_STEP,
    NEVER,
    NOBODY,
    WALKER,
    StaticArrays,
    Walkers,
)
from pedgui.models.calibrated.static_arrays import sight
from pedgui.models.population import People
from pedgui.models.scene import Scene
from pedgui.navigation.crowding import CrowdCosts
from pedgui.navigation.router import Router, Travellers

_NOTICED = 0.9  # share of the free speed; a crowd that allows more is not worth a detour
_SLOWING_COUNTED = 0.32  # share of the time lost in a crowd; with all of it, streams swing about
_JAMMED = 0.5  # share of the free speed
_JAM_COUNTED = 2.5  # the same, besides, for the time lost below that
_MOST_CROWD_COST = 7.0  # m that people walk to avoid one metre of the densest crowd


def standing_walkers(
    scene: Scene,
    people: People,
    static: StaticArrays,
    preferred_side: str,
    dt: float,
    rng: np.random.Generator,
) -> Walkers:
    """Everyone at rest, with the crowds on their cells. A frame lasts `dt` seconds."""
    present = np.flatnonzero(people.cell >= 0)
    count = len(people.cell)
    occupant = np.full(scene.grid.count, NOBODY, np.int32)
    occupant[people.cell[present]] = present
    seen, walker = scene.kept(sight), np.zeros(count, WALKER)
    walker["pace"], walker["beside"] = people.free_speed, NOBODY
    walker["wander"] = rng.standard_normal(count, np.float32)
    walker["queue_limit"] = starting_limits(people, occupant, *seen, static.queue_limit)
    walker["came_from"][present] = people.cell[present]
    return Walkers(
        dt=dt,
        occupant=occupant,
        trails=no_trails(len(occupant), preferred_side),
        walker=walker,
        looks_at=np.where(people.cell >= 0, AT_ONCE, NEVER).astype(np.int32),
        acts_at=np.full(count, NEVER, np.int32),
        walked=np.zeros(1),
        log=empty_log(0, 0, 0),
    )


def standing_bodies(
    scene: Scene, people: People, static: StaticArrays, rng: np.random.Generator
) -> Bodies:
    """The crowds' bodies, anywhere in their cells."""
    count, cells = len(people.cell), people.cell[people.cell >= 0]
    body = np.zeros(count, BODY)
    body["from_cell"] = body["to_cell"] = -1
    body["start_x"] = body["start_y"] = np.nan
    bodies = Bodies(
        spots=find_spots(scene, static, np.empty(0, int)),
        links=static.links,
        exit_points=scene.grid.exit_links.point,
        occupant=np.full(scene.grid.count, NOBODY, np.int32),
        body=body,
        offset_x=np.zeros(count, np.float32),
        offset_y=np.zeros(count, np.float32),
    )
    bodies.occupant[cells] = np.arange(len(cells))
    place_bodies(bodies, cells, rng.random(len(cells), np.float32))
    return bodies


def find_spots(scene: Scene, static: StaticArrays, blocked: np.ndarray) -> np.ndarray:
    """Each cell's record of `SPOT`, such that no body leans into some blocked cells."""
    grid, spots = scene.grid, np.empty(scene.grid.count, SPOT)
    spots["x"], spots["y"] = grid.centres.T
    spots["disc_x"], spots["disc_y"], spots["radius"] = scene.kept(find_standing_room).discs.T
    spots["first_link"] = static.patterns["first_link"][static.pattern_of]
    around = grid.neighbours[blocked]
    spots["radius"][around[around >= 0]] = 0
    return spots


def build_router(
    scene: Scene, people: People, static: StaticArrays, headways: np.ndarray, avoidance: float
) -> Router:
    """A router that counts `headways` seconds a person at openings, and crowds by `avoidance`."""
    sources = [source.element for source in scene.sources]
    takes_quickest = np.array([source.exit_choice == "quickest" for source in sources])
    travellers = Travellers(
        cell=people.cell,
        goal=people.group.copy(),
        free_speed=people.free_speed,
        starts_at=people.delay,
        avoids_queues=takes_quickest[people.origin] & (avoidance > 0),
    )
    slowing = _SLOWING_COUNTED * np.maximum(_NOTICED / static.speed_share - 1, 0)
    slowing += _JAM_COUNTED * np.maximum(_JAMMED / static.speed_share - 1, 0)
    crowd_costs = CrowdCosts(
        static.around,
        scene.kept(sight).areas,
        1 + np.minimum(avoidance * slowing, _MOST_CROWD_COST),
        DENSITY_STEP,
    )
    return Router(scene.network, scene.destinations.goals, travellers, headways, crowd_costs)
