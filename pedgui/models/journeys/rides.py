"""Takes people into the lifts' cars and out again."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pedgui.models.individuals import Batch
from pedgui.models.journeys.cars import Caller, Car, Doors
from pedgui.models.population import People
from pedgui.models.scene import Scene

_CALLING = 3.0  # m from its door
_FURTHEST_OUT = 12  # cells from its door, within which someone who gets out needs a free one


class Floor(NamedTuple):
    """The model's hold on its cells."""

    occupant: np.ndarray  # by cell: an id, or -1
    put: Callable[[int, int], None]  # moves a person to a cell at once


class Rides:
    """The cars of one run, and who is bound for them."""

    def __init__(self, scene: Scene, people: People, floor: Floor) -> None:
        self._grid, self._people, self._floor = scene.grid, people, floor
        self._shafts = scene.grid.shafts
        self._cars = []
        for shaft in self._shafts:
            start = scene.layout.level(shaft.element.level).elevation
            apart = [abs(landing.elevation - start) for landing in shaft.landings]
            self._cars.append(Car(shaft, int(np.argmin(apart))))
        count = len(people.cell)
        #: By person: the lift that they are bound for or in, or -1; and where they will get out.
        self.lift, self.landing = np.full(count, -1), np.full(count, -1)
        self.is_riding = np.zeros(count, bool)
        self._arrived: list[int] = []

    @property
    def busy_until(self) -> float:
        """When the last car ends what it is doing, in seconds."""
        return max((car.busy_until for car in self._cars), default=0.0)

    def update(self, time: float, ids: np.ndarray, distances: np.ndarray) -> np.ndarray:
        """Run the cars for people who are so many metres from theirs. Returns who got out."""
        self._arrived = []
        ids = ids[np.argsort(distances, kind="stable")[: np.count_nonzero(distances <= _CALLING)]]
        points = self._grid.centres[self._people.cell[ids]]
        for lift, (shaft, car) in enumerate(zip(self._shafts, self._cars, strict=True)):
            own, waiting = self.lift[ids] == lift, dict[int, list[Caller]]()
            doors = np.array([landing.door[0] for landing in shaft.landings])
            nearest = np.linalg.norm(points[own, None] - doors, axis=2).argmin(axis=1)
            for person, landing in zip(ids[own].tolist(), nearest.tolist(), strict=True):
                if landing == self.landing[person]:  # has walked to where the ride would end
                    self._arrived.append(person)
                else:
                    waiting.setdefault(landing, []).append(
                        Caller(person, int(self.landing[person]))
                    )
            car.run(time, waiting, Doors(partial(self._board, lift), partial(self._alight, lift)))
        return np.array(self._arrived, np.int64)

    def positions(self, batch: Batch) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each car with riders: their columns, and their positions from a batch's frame 1."""
        found = []
        times = (batch.first_step + np.arange(1, batch.steps + 1)) * batch.dt
        for shaft, car in zip(self._shafts, self._cars, strict=True):
            if car.riders:
                columns = np.searchsorted(
                    batch.ids, [rider.person for rider in car.riders.values()]
                )
                places = np.array(list(car.riders))
                found.append((columns, shaft.position(car.heights(times), places)))
        return found

    def _board(self, lift: int, person: int, place: int) -> None:
        self._floor.put(person, self._shafts[lift].cells.start + place)
        self.is_riding[person] = True

    def _alight(self, lift: int, person: int, landing: int) -> bool:
        seen = ring = self._shafts[lift].landings[landing].cells
        for _ in range(_FURTHEST_OUT):
            if len(free := ring[self._floor.occupant[ring] < 0]):
                self._floor.put(person, int(free[len(free) // 2]))
                self.is_riding[person] = False
                self._arrived.append(person)
                return True
            ring = np.setdiff1d(self._grid.neighbours[ring], np.append(seen, -1))
            seen = np.append(seen, ring)
        return False
