"""The object that ties the model's parts together."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from typing_extensions import override

from pedgui.models.calibrated.buckets import Schedule, build_buckets, headways
from pedgui.models.calibrated.calibration import CALIBRATIONS
from pedgui.models.calibrated.lanes import fade
from pedgui.models.calibrated.log import Log, empty_log
from pedgui.models.calibrated.merging import Merging
from pedgui.models.calibrated.moves import put
from pedgui.models.calibrated.onlooking import Onlooking
from pedgui.models.calibrated.parameters import CalibratedParameters
from pedgui.models.calibrated.replay import fill_frames
from pedgui.models.calibrated.starting import (
    build_router,
    find_spots,
    standing_bodies,
    standing_walkers,
)
from pedgui.models.calibrated.state import Guidance
from pedgui.models.calibrated.static_arrays import build_static_arrays
from pedgui.models.calibrated.stepping import new_scratch, take_steps
from pedgui.models.calibrated.wide_people import find_wide_people
from pedgui.models.contract import CellField
from pedgui.models.entrance_openings import find_entrance_openings
from pedgui.models.features import Feature
from pedgui.models.individuals import Batch, IndividualModel
from pedgui.models.journeys.journeys import Journeys
from pedgui.models.journeys.rides import Floor
from pedgui.models.motion import State
from pedgui.models.onlookers.sites import incident_warnings
from pedgui.models.scene import Scene
from pedgui.models.timetable import Timetable
from pedgui.navigation.fields import NO_FIELD

_STEP = 0.1  # s
_CELLS_A_STEP = 0.7  # the most that anyone may need, as nobody takes two links in one step
_OTHER_MOVES = 3  # of a person in a batch: arriving, and getting into a lift and out
_BODY_SIZES = (0.35, 0.45)  # m


class Calibrated(IndividualModel):
    """People at measured speeds, and openings that pass the flow of their width."""

    name = "calibrated"
    summary = "Evacuation times and crowding to plan with."
    source = "pedgui's own, after the floor field"
    grids = ("square", "hex")
    features = frozenset(Feature)
    Parameters = CalibratedParameters

    def __init__(
        self, scene: Scene, parameters: CalibratedParameters, rng: np.random.Generator
    ) -> None:
        calibration = CALIBRATIONS[parameters.calibration]
        super().__init__(scene, parameters, rng, calibration.free_speed, calibration.speed_sd)
        fastest = self.people.free_speed.max(initial=1.0)
        self.dt = _STEP / math.ceil(fastest * _STEP / (_CELLS_A_STEP * parameters.cell_size))
        self.place()
        flow = parameters.specific_flow or calibration.specific_flow
        queue_density = parameters.queue_density or calibration.queue_density
        self._static = scene.kept(build_static_arrays, calibration, flow, queue_density)
        entrances = scene.kept(find_entrance_openings)
        self._buckets_at = partial(build_buckets, scene.grid, entrances, calibration, flow)
        self._buckets = self._buckets_at(0.0)
        self._headways = parameters.queue_avoidance * headways(self._buckets)
        self._walkers = standing_walkers(
            scene, self.people, self._static, parameters.preferred_side, self.dt, rng
        )
        self._scratch = new_scratch(len(self.people.cell))
        self._bodies = standing_bodies(scene, self.people, self._static, rng)
        bodies = self._bodies.body
        self._last_position[:] = np.column_stack([bodies["start_x"], bodies["start_y"]])
        self._onlooking = Onlooking(scene, self.people, self.entrance_queues, rng)
        self._onlookers = self._onlooking.onlookers
        self._timetable = Timetable(scene, calibration.free_speed)
        self.terrain = self._timetable.terrain
        self._wide = find_wide_people(scene, self.people, self._static.around)
        self._router = build_router(
            scene, self.people, self._static, self._headways, parameters.queue_avoidance
        )
        self._merging = Merging(scene) if scene.grid.strips else None
        self._journeys = None
        if not scene.destinations.is_plain:
            floor = Floor(self._walkers.occupant, self._put)
            self._journeys = Journeys(scene, self.people, self._router, floor, rng)
            self.visits = self._journeys.visits

    @classmethod
    @override
    def warnings(cls, scene: Scene, parameters: CalibratedParameters) -> list[str]:
        if _BODY_SIZES[0] <= parameters.cell_size <= _BODY_SIZES[1]:
            return incident_warnings(scene)
        return [
            *incident_warnings(scene),
            f"With cell_size {parameters.cell_size:g} m, crowds can pack to "
            f"{parameters.cell_size**-2:.1f} people/m². The model is calibrated for 0.4 m.",
        ]

    @override
    def move(self, batch: Batch) -> Callable[[], None] | None:
        self._walkers = self._walkers._replace(log=self._log_for(batch))
        onlookers, router, present = self._onlookers, self._router, self.present
        journeys = self._journeys
        onlookers.update(
            batch._replace(ids=batch.ids[journeys.are_free(batch.ids)]) if journeys else batch
        )
        self._follow_timetable()
        if self._merging:
            self._merging.take_turns(self._walkers, self._buckets, batch.steps * batch.dt)
        someone_watches = self._onlooking.guide(router, batch.ids)
        if journeys:
            journeys.update(batch)
        router.renew(self.time, present, onlookers.standing)
        guidance = Guidance(
            router.store.fields,
            router.routes,
            router.closed_links,
            router.some_closed,
            self.scene.destinations.may_leave,
            router.portals.exit,
            self.terrain,
            paths_cross=someone_watches
            or bool(self.scene.destinations.places)
            or router.paths_cross(batch.ids),
            some_stand=self._some_stand(),
        )
        fade(self._walkers.trails, self.time)
        times = np.arange(batch.first_step, batch.first_step + batch.steps + 1.0) * batch.dt
        take_steps(
            self._static,
            guidance,
            self._walkers,
            self._buckets,
            Schedule(self._timetable.openings, self._timetable.shut_at(times)),
            self.people,
            self._wide,
            onlookers.entrance_queues,
            batch,
            self._scratch,
            self.rng,
        )
        onlookers.show(batch.ids)
        if journeys:
            journeys.show(batch)
        if not self.is_watched:
            return None
        bodies, log = self._bodies, self._walkers.log
        riders = journeys.riders(batch) if journeys else []

        def fill() -> None:
            fill_frames(bodies, log, batch)
            for columns, positions in riders:
                batch.positions[1:, columns] = positions

        return fill

    @property
    @override
    def targets(self) -> np.ndarray:
        return self._journeys.target if self._journeys else super().targets

    @property
    @override
    def spent_openings(self) -> np.ndarray:
        return np.flatnonzero(self._buckets.passes_left <= 0)

    def _log_for(self, batch: Batch) -> Log:
        """In a frame each person moves and looks once at most, but may be held up by several."""
        people = len(batch.ids) * self.is_watched
        held_up = len(self._wide.ids) * self._wide.most_near * self.is_watched
        moves = people * (batch.steps + _OTHER_MOVES)
        return empty_log(moves, (people + held_up) * batch.steps, batch.steps + 1)

    def _put(self, person: int, cell: int) -> None:
        put(self._walkers, self.people, person, cell)

    def _follow_timetable(self) -> None:
        timetable, buckets = self._timetable, self._buckets
        timetable.update(self.time, self._onlookers.blocked, buckets.passes_left)
        if timetable.terrain is not self.terrain:  # an escalator may have stopped
            self.terrain, now = timetable.terrain, self._buckets_at(self.time)
            self._buckets = buckets._replace(rate=now.rate, depth=now.depth, price=now.price)
            self._headways[:] = self.parameters.queue_avoidance * headways(now)
        if timetable.conditions is not self._router.conditions:
            blocked = timetable.conditions.blocked
            if not np.array_equal(blocked, self._router.conditions.blocked):
                spots = find_spots(self.scene, self._static, blocked)
                self._bodies = self._bodies._replace(spots=spots)
            self._router.adapt(timetable.conditions)

    def _some_stand(self) -> bool:
        """Whether `lets_others_by` may hold for anyone in the next batch."""
        is_delayed = self.people.state.take(self.present) == State.DELAYED.value
        has_no_way = self._router.routes.field.take(self.present) == NO_FIELD
        return bool(np.count_nonzero(is_delayed | has_no_way))

    def _count_progress(self, cells_before: np.ndarray, ids: np.ndarray) -> None:
        """Along the routes as they are now, since a detour leads away from the nearest exit."""
        self._progress = max(self._progress, float(self._walkers.walked[0]))

    @property
    @override
    def busy_until(self) -> float:
        journeys = self._journeys.busy_until if self._journeys else 0.0
        return max(super().busy_until, self._onlookers.busy_until, journeys)

    @override
    def fields(self) -> dict[str, CellField]:
        costs = np.array([self._router.route_costs(goal) for goal in range(len(self.scene.groups))])
        return super().fields() | self.scene_fields("route", "Route cost", "m", costs)
