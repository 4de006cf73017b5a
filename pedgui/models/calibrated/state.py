"""The arrays that the kernels work on. Frames are counted from the start of the run."""

from typing import NamedTuple

import numpy as np

from pedgui.base.records import record_type
from pedgui.grid.exits import ExitLinks
from pedgui.grid.grid import LinkOpenings
from pedgui.grid.neighbourhood import NeighbourRows
from pedgui.models.calibrated.log import Log
from pedgui.models.terrain import Terrain
from pedgui.navigation.fields import Fields
from pedgui.navigation.routes import Routes

#: Spacing of the densities in `StaticArrays.speed_share`.
DENSITY_STEP = 0.05  # people/m²
NOBODY = -1
AT_ONCE, NEVER = 0, 2**31 - 1  # frames

#: What cells that are alike have in common.
PATTERN = record_type(
    first_link=np.uint32,
    rows=np.uint32,  # of eight links: one, but for a few cut cells
    sight_from=np.uint32,  # the bounds of its rows in `StaticArrays.around`
    sight_to=np.uint32,
    off_wall_x=np.float32,  # as in `StandingRoom`
    off_wall_y=np.float32,
    least_flow=np.float32,  # people/m² times share of the free speed, to feed an opening nearby
    on_flight=bool,  # on a stair within one level
    has_exit=bool,
)
WALKER = record_type(
    pace=np.float32,  # m/s
    budget=np.float32,  # m that the pace will have covered beyond the step in hand, once it is done
    slack=np.float32,  # share of a step's time that walking as if alone would save
    lag=np.float32,  # m lost in being blocked and in sidesteps, and not yet made up
    density_ahead=np.float32,  # people/m², when the pace was set
    oncoming=np.float32,  # the share of those people who come the other way
    queue_ahead=np.float32,  # people/m² of this person's own queue
    queue_limit=np.float32,  # the same, above which this person waits
    wander=np.float32,  # the whim to go left, in standard deviations
    heading_x=np.float32,  # unit vector along the route
    heading_y=np.float32,
    came_from=np.uint32,  # the cell on which the step in hand began
    ends_at=np.int32,  # the frame in which it ends
    advanced_at=np.int32,  # the frame at which the last step forward began
    beside=np.int32,  # who else is on the cell and is letting this person by, or NOBODY
    waits=bool,  # for the queue ahead to move on, or for a way
)


class Links(NamedTuple):
    """The links of the patterns, in rows of eight. An entry that is no link has no offset."""

    offset: np.ndarray  # from a cell's number to its neighbour's
    x: np.ndarray  # unit vector
    y: np.ndarray
    length: np.ndarray  # m
    bit: np.ndarray  # of its slot, as in `Guidance.closed_links`
    crossing: np.ndarray  # or -1
    grazes: np.ndarray  # 1 if it passes too near a corner, else 0


class StaticArrays(NamedTuple):
    """What does not change during a run."""

    areas: np.ndarray
    pattern_of: np.ndarray  # by cell
    patterns: np.ndarray
    links: Links
    link_cosine: float  # of the angle between two links of the lattice
    around: NeighbourRows
    exit_links: ExitLinks
    link_openings: LinkOpenings
    periodic_length: float
    speed_share: np.ndarray  # of the free speed, by density
    passing_flow: float  # people/m² times that share: what people keep up against oncoming ones
    queue_limit: float  # people/m² ahead, above which people wait


class Guidance(NamedTuple):
    """What people steer by. It is renewed between batches."""

    fields: Fields
    routes: Routes
    closed_links: np.ndarray  # (mobilities, cells): a bit for each slot that may not be taken
    some_closed: bool  # False while there is no such bit
    may_leave: np.ndarray  # (goals, exits)
    exit_of_portal: np.ndarray
    terrain: Terrain
    paths_cross: bool  # False while nobody can meet anyone head-on, which spares the looking
    some_stand: bool  # False while nobody stands and lets others by


class Trails(NamedTuple):
    """Which way people have lately walked."""

    x: np.ndarray  # by cell: the sum of their steps, each times `weight` as it was then
    y: np.ndarray
    weight: np.ndarray  # one number, which grows as fast as trails fade
    since: np.ndarray  # one number: the time at which it was 1
    side: float  # that people prefer: 1 for the left, -1 for the right, or 0


class Walkers(NamedTuple):
    """By person, where not noted."""

    dt: float  # s a frame
    occupant: np.ndarray  # by cell: a person's id, or NOBODY
    trails: Trails
    walker: np.ndarray  # of WALKER
    looks_at: np.ndarray  # the frame in which the pace is next set
    acts_at: np.ndarray  # the frame from which the next step may start
    walked: np.ndarray  # one number: everyone's metres along their routes
    log: Log  # of the batch in hand
