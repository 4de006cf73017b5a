"""Leads each person through the steps of an itinerary and out. It acts between batches."""

import numpy as np

from pedgui.layout.elements import Stop
from pedgui.models.individuals import Batch
from pedgui.models.journeys.lifts import LiftPlanner
from pedgui.models.journeys.place import Place, Surroundings
from pedgui.models.journeys.rides import Floor, Rides
from pedgui.models.journeys.services import ServicePlace
from pedgui.models.journeys.stops import StopPlace
from pedgui.models.journeys.visits import LEFT, STARTED, VisitLog
from pedgui.models.motion import State
from pedgui.models.population import People
from pedgui.models.scene import Scene
from pedgui.navigation.fields import NO_FIELD, STAND_FIELD
from pedgui.navigation.router import Router
from pedgui.navigation.routes import NO_GOAL
from pedgui.navigation.steering import groups_of

_NOT_BEGUN = -1


class Journeys:
    """It sets the router's goals, and holds people at stops, at services and in lifts."""

    def __init__(
        self, scene: Scene, people: People, router: Router, floor: Floor, rng: np.random.Generator
    ) -> None:
        self._scene, self._people, self._router, self._rng = scene, people, router, rng
        self._destinations = destinations = scene.destinations
        count = len(people.cell)
        self.visits = VisitLog()
        #: By person: the place or the exits that they are bound for, in `destinations.targets`.
        self.target = destinations.first_exits + people.group.astype(np.int32)
        self._step = np.full(count, _NOT_BEGUN)
        self._after_waypoint = np.full(count, -1)  # the target chosen beforehand
        self._mobility = destinations.mobility_of_profile[people.profile]
        self._field = np.full(count, NO_FIELD, np.int32)
        self._is_staying = np.zeros(count, bool)
        self._rides, self._lifts = Rides(scene, people, floor), LiftPlanner(scene, router)
        shares = np.array([source.element.lift_share for source in scene.sources])[people.origin]
        self._likes_lifts = rng.random(count) < shares if scene.grid.shafts else shares < 0
        surroundings = Surroundings(people, router, self.visits, rng, self._field, self._is_staying)
        self._places: dict[int, Place] = {
            number: (StopPlace if isinstance(place, Stop) else ServicePlace)(
                scene, number, surroundings
            )
            for number, place in enumerate(destinations.places)
            if not destinations.is_waypoint[number]
        }
        self._store = router.store

    @property
    def busy_until(self) -> float:
        """The last time at which someone is due to go on, in seconds."""
        return max([self._rides.busy_until, *(place.busy_until for place in self._places.values())])

    def are_free(self, ids: np.ndarray) -> np.ndarray:
        """Whether each of these people is walking, and not held by a place or a lift."""
        return np.asarray(self._field[ids] == NO_FIELD)

    def update(self, batch: Batch) -> None:
        """Decide what everyone does in the coming batch."""
        time, people, routes = batch.first_step * batch.dt, self._people, self._router.routes
        ids = batch.ids[people.exit_link[batch.ids] < 0]
        if self._store is not self._router.store:  # something has opened or shut
            self._store = self._router.store
            self._head_for_target(ids[self.are_free(ids) & (self._step[ids] != _NOT_BEGUN)])
        self._go_on(ids[self._step[ids] == _NOT_BEGUN])
        ids = ids[(people.cell[ids] >= 0) & (people.state[ids] != State.DELAYED)]

        walking = ids[self.are_free(ids) & (routes.given_field[ids] == NO_FIELD)]
        walking = walking[
            (self.target[walking] < self._destinations.first_exits)
            | (self._rides.lift[walking] >= 0)
        ]
        distances = self._router.distances(routes.goal[walking], people.cell[walking])
        to_lift = self._rides.lift[walking] >= 0
        bound_for = np.where(to_lift, -1, self.target[walking])
        coming = {
            int(bound_for[own[0]]): own for own in groups_of(np.arange(len(walking)), bound_for)
        }
        done, nobody = [], np.empty(0, int)
        for number, place in self._places.items():
            if number in coming or len(place.held):
                own = coming.get(number, nobody)
                done.append(place.update(time, walking[own], distances[own]))
        self._release(leaving := np.concatenate([nobody, *done]))
        self._go_on(leaving)
        if self._scene.grid.shafts:
            arrived = self._rides.update(time, walking[to_lift], distances[to_lift])
            self._field[ids[self._rides.is_riding[ids]]] = STAND_FIELD
            self._release(arrived)
            self._head_for_target(arrived, may_ride=False)
        held = ids[~self.are_free(ids)]
        routes.given_field[held] = self._field[held]

    def show(self, batch: Batch) -> None:
        """After a batch: note who has passed a waypoint, and set the states."""
        passing = batch.ids[self._destinations.is_waypoint[self.target[batch.ids]]]
        self._pass_waypoints(passing, (batch.first_step + batch.steps) * batch.dt)
        self._people.state[batch.ids[self._field[batch.ids] == STAND_FIELD]] = State.QUEUING
        self._people.state[batch.ids[self._is_staying[batch.ids]]] = State.STAYING
        self._people.state[batch.ids[self._rides.is_riding[batch.ids]]] = State.RIDING

    def riders(self, batch: Batch) -> list[tuple[np.ndarray, np.ndarray]]:
        """As `Rides.positions`."""
        return self._rides.positions(batch)

    def _release(self, ids: np.ndarray) -> None:
        self._field[ids] = self._router.routes.given_field[ids] = NO_FIELD
        self._is_staying[ids], self._people.state[ids] = False, State.WALKING

    def _pass_waypoints(self, ids: np.ndarray, time: float) -> None:
        """Most have turned to their next goal at the very step on which they reached one."""
        routes, cells = self._router.routes, self._people.cell[ids]
        goals = self._destinations.goal_of[self.target[ids], self._mobility[ids]]
        has_turned = (routes.goal[ids] != goals) & (self._rides.lift[ids] < 0)
        ids = ids[has_turned | (self._router.distances(goals, cells) <= 0)]
        for own in groups_of(ids, self.target[ids]):
            rows = self.visits.begin(own, self.target[own[0]], time)
            for column in (STARTED, LEFT):
                self.visits.note(rows, column, time)
        self._go_on(ids)

    def _go_on(self, ids: np.ndarray) -> None:
        """Start people on their next step."""
        if not len(ids):
            return
        self._step[ids] += 1
        chosen = self._after_waypoint[ids]
        self.target[ids], self._after_waypoint[ids] = self._destinations.first_exits, -1  # for now
        self.target[ids[chosen >= 0]] = chosen[chosen >= 0]
        others = ids[chosen < 0]
        self.target[others] = self._choose(others, self._step[others], self._cells(others))
        passing = ids[self._destinations.is_waypoint[self.target[ids]]]
        cells = self._destinations.middle_cell[self.target[passing]]
        self._after_waypoint[passing] = self._choose(passing, self._step[passing] + 1, cells)
        self._head_for_target(ids)

    def _choose(self, ids: np.ndarray, steps: np.ndarray, cells: np.ndarray) -> np.ndarray:
        """The target of a step for each of some people, who will set out from `cells`."""
        destinations, origin = self._destinations, self._people.origin[ids]
        chosen = destinations.first_exits + self._people.group[ids]
        keys = (origin * (steps.max(initial=0) + 1) + steps) * len(destinations.mobilities)
        for own in groups_of(np.arange(len(ids)), keys + self._mobility[ids]):
            itinerary, step = destinations.itineraries[origin[own[0]]], steps[own[0]]
            if step >= len(itinerary):
                continue
            options, shares = itinerary[step]
            if len(options) == 1:
                chosen[own] = options[0]
            elif shares:
                chosen[own] = self._rng.choice(options, len(own), p=shares)
            else:
                chosen[own] = self._quickest(options, ids[own], cells[own])
        return np.asarray(chosen)

    def _quickest(self, options: tuple[int, ...], ids: np.ndarray, cells: np.ndarray) -> np.ndarray:
        """One after another, nearest first, so that each counts those who chose before."""
        goals = self._destinations.goal_of[list(options), self._mobility[ids[0]]]
        walks = np.column_stack([self._lifts.distances(goal, cells) for goal in goals.tolist()])
        walks /= self._people.free_speed[ids, None]
        is_coming = (self._field == NO_FIELD) & (self._step != _NOT_BEGUN)
        bound = np.append(self.target[is_coming], self._after_waypoint[self._after_waypoint >= 0])
        coming = np.bincount(bound, minlength=len(self._destinations.targets))

        def wait_at(place: int) -> float:
            return (
                self._places[place].expected_wait(coming[place]) if place in self._places else 0.0
            )

        chosen, waits = np.empty(len(ids), int), np.array([wait_at(place) for place in options])
        for person in np.argsort(walks.min(axis=1), kind="stable").tolist():
            option = int((walks[person] + waits).argmin())
            chosen[person] = place = options[option]
            coming[place] += 1
            waits[option] = wait_at(place)
        return chosen

    def _head_for_target(self, ids: np.ndarray, may_ride: bool = True) -> None:
        """Give people the goal of their target, or that of the lift that takes them towards it."""
        destinations, rides, mobility = self._destinations, self._rides, self._mobility[ids]
        goals = destinations.goal_of[self.target[ids], mobility]
        rides.lift[ids] = -1
        if self._scene.grid.shafts and len(ids):
            load = np.bincount(rides.lift[rides.lift >= 0], minlength=len(self._scene.grid.shafts))
            for own in groups_of(ids, goals):
                goal = destinations.goal_of[self.target[own[0]], self._mobility[own[0]]]
                is_willing = self._likes_lifts[own] & may_ride
                rides.lift[own], rides.landing[own] = self._lifts.choose(
                    goal, self._cells(own), is_willing, load
                )
        by_lift = rides.lift[ids] >= 0
        goals[by_lift] = destinations.goal_of[destinations.first_lift + rides.lift[ids], mobility][
            by_lift
        ]
        after = self._after_waypoint[ids]
        then = np.where((after < 0) | by_lift, NO_GOAL, destinations.goal_of[after, mobility])
        self._router.redirect(ids, goals, then)

    def _cells(self, ids: np.ndarray) -> np.ndarray:
        """Where people are, or will enter."""
        cells = self._people.cell[ids]
        return np.where(cells >= 0, cells, self._destinations.source_cell[self._people.origin[ids]])
