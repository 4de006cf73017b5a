"""The book-keeping that all models of individuals share."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from typing_extensions import override

from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import lean_kernel
from pedgui.models.contract import Model, Tally
from pedgui.models.features import Feature
from pedgui.models.journeys.visits import VisitLog
from pedgui.models.motion import State, Tracks
from pedgui.models.population import People, draw_people, starting_cells
from pedgui.models.scene import Scene
from pedgui.models.terrain import build_terrain, flat_terrain


class EntranceQueues(NamedTuple):
    """Entrance e lets people onto `cells[first[e]:first[e + 1]]`, in the order of their ids."""

    first: np.ndarray
    cells: np.ndarray
    cumulative_shares: np.ndarray  # within each entrance, rising to 1
    next_person: np.ndarray  # id at the head of each queue; the kernel advances it
    end_person: np.ndarray  # id after the last who may enter in this batch


class Batch(NamedTuple):
    """The steps of one call, and the frames that the kernel fills from 1 on."""

    first_step: int
    steps: int
    dt: float
    ids: np.ndarray  # those on the floor and those who may enter, ascending
    positions: np.ndarray  # (steps + 1, people, 2), preset to NaN
    cells: np.ndarray  # (steps + 1, people), preset to -1


class IndividualModel(Model):
    """A subclass sets `dt`, calls `place`, and moves people in `move`.

    Whoever leaves gets `exit_link`, `left_at` (the time of their last frame) and `cell` -1.
    """

    def __init__(
        self,
        scene: Scene,
        parameters: Any,
        rng: np.random.Generator,
        speed: float = 1.34,
        speed_sd: float = 0.0,
    ) -> None:
        super().__init__(scene, parameters, rng)
        self.people = draw_people(scene, rng, speed, speed_sd, Feature.DELAYS in self.features)
        #: What the floor does to walkers now.
        self.terrain = (
            build_terrain(scene.grid, speed, scene.profiles)
            if Feature.STAIRS in self.features
            else flat_terrain(scene.grid, len(scene.profiles))
        )
        #: Everyone's visits to stops and services so far.
        self.visits = VisitLog()
        self._present = np.arange(sum(crowd.count for crowd in scene.crowds), dtype=np.int32)
        bounds = len(self._present) + np.cumsum([0, *(e.count for e in scene.entrances)])
        self._queue_ends = bounds[1:]
        self.entrance_queues = EntranceQueues(
            first=np.cumsum([0, *(len(e.cells) for e in scene.entrances)]),
            cells=np.concatenate([[], *(e.cells for e in scene.entrances)]).astype(np.int32),
            cumulative_shares=np.concatenate([[], *(e.shares.cumsum() for e in scene.entrances)]),
            next_person=bounds[:-1].copy(),
            end_person=bounds[:-1].copy(),
        )
        total = len(self.people.cell)
        self._last_position = np.full((total, 2), np.nan, np.float32)
        self._exited = np.zeros(len(scene.exits), int)
        self._last_exit = 0.0
        self._ahead_of_best = np.zeros(total)
        self._progress = 0.0
        self._last_start = float(self.people.arrival[self.people.delay_outside > 0].max(initial=0))

    def place(self, cells: np.ndarray | None = None) -> None:
        """Put the crowds' people on these cells, by id; by default one a cell at random."""
        cells = starting_cells(self.scene, self.rng) if cells is None else cells
        people, crowd = self.people, self._present
        people.cell[crowd] = cells
        people.entered_at[crowd] = 0.0
        people.state[crowd] = np.where(people.delay[crowd] > 0, State.DELAYED, State.WALKING)
        self._last_position[crowd] = self.scene.grid.centres[cells]
        self._last_start = float(people.delay[crowd].max(initial=self._last_start))

    @abstractmethod
    def move(self, batch: Batch) -> Callable[[], None] | None:
        """Take the batch's steps, with arrivals. Fill its frames, or return what will."""

    @override
    def advance(self, steps: int) -> Tracks:
        return self.advance_ahead(steps)()

    @override
    def advance_ahead(self, steps: int) -> Callable[[], Tracks]:
        people, start, ids = self.people, self.time, self._with_arrivals(steps)
        positions = np.full((steps + 1, len(ids), 2), np.nan, np.float32)
        cells = np.full((steps + 1, len(ids)), -1, np.int32)
        cells[0] = people.cell.take(ids)
        batch = Batch(self.steps, steps, self.dt, ids, positions, cells)
        fill_frames = self.move(batch)

        present, exit_links = np.empty_like(ids), np.empty_like(ids)
        exits = self.scene.grid.exit_links.exit
        count, last_exit, last_start = _end_batch(
            people, batch, exits, self._exited, present, exit_links
        )
        self._present, self._last_start = present[:count], max(self._last_start, last_start)
        self._last_exit = max(self._last_exit, last_exit)
        self._count_progress(cells[0], ids)
        if last_exit >= 0 and self.cleared:
            steps = max(1, round((last_exit - start) / self.dt))
        self.steps += steps
        tracks = Tracks(
            start=start,
            dt=self.dt,
            ids=ids,
            positions=positions[: steps + 1],
            cells=cells[: steps + 1],
            groups=people.group.take(ids),
            states=people.state.take(ids),
            exit_links=exit_links,
            terrain=self.terrain,
        )

        def completed() -> Tracks:
            if fill_frames:
                fill_frames()
            if corridor := self.scene.grid.corridor:
                corridor.wrap(positions[1:])
            positions[0] = self._last_position.take(ids, axis=0)
            # As one number a person, which numpy scatters many times faster than rows.
            self._last_position.view(np.uint64).put(ids, positions[-1].view(np.uint64))
            return tracks

        return completed

    @override
    def tally(self) -> Tally:
        heads = self.entrance_queues.next_person.tolist()
        waiting = sum(self._arrived_by(self.time)) - sum(heads)
        return Tally(len(self._present) + sum(self._exited.tolist()), waiting, self._exited.copy())

    @property
    def targets(self) -> np.ndarray:
        """By person: what they are bound for, as a place in `scene.destinations.targets`."""
        return np.asarray(self.scene.destinations.first_exits + self.people.group)

    @property
    def spent_openings(self) -> np.ndarray:
        """The places in `grid.openings` of those that have reached their limit."""
        return np.empty(0, int)

    @property
    def present(self) -> np.ndarray:
        """The ids of those on the floor."""
        return self._present

    @property
    @override
    def progress(self) -> float:
        return self._progress

    @property
    @override
    def busy_until(self) -> float:
        return max(super().busy_until, self._last_start)

    @property
    @override
    def cleared(self) -> bool:
        return not len(self._present) and self._all_have_entered()

    @property
    @override
    def cleared_at(self) -> float:
        return round(self._last_exit, 9)

    def _all_have_entered(self) -> bool:
        done = (self.entrance_queues.next_person == self._queue_ends).all()
        return bool(done) and self.scene.last_arrival < np.inf

    def _arrived_by(self, time: float) -> list[int]:
        """For each entrance, the id after the last who has arrived."""
        heads, ends = self.entrance_queues.next_person.tolist(), self._queue_ends.tolist()
        return [
            head + int(self.people.arrival[head:end].searchsorted(time + 1e-9))
            for head, end in zip(heads, ends, strict=True)
        ]

    def _with_arrivals(self, steps: int) -> np.ndarray:
        """The ids of those on the floor, and of those who may enter within some steps."""
        queues = self.entrance_queues
        if not len(queues.next_person):
            return self._present
        most = queues.next_person + steps * (queues.first[1:] - queues.first[:-1])
        queues.end_person[:] = np.minimum(self._arrived_by(self.time + steps * self.dt), most)
        coming = map(np.arange, queues.next_person, queues.end_person)
        return np.sort(np.concatenate([self._present, *coming], dtype=np.int32), kind="stable")

    def _count_progress(self, cells_before: np.ndarray, ids: np.ndarray) -> None:
        distance, periodic_length = self.scene.distance, self.scene.periodic_length
        self._progress += _new_progress(
            self.people, ids, cells_before, distance, periodic_length, self._ahead_of_best
        )


@lean_kernel
def _end_batch(
    people: People,
    batch: Batch,
    exit_of_link: np.ndarray,
    exited: np.ndarray,
    present: np.ndarray,
    exit_links: np.ndarray,
) -> tuple[int, float, float]:
    """Add to the counts by exit, and fill the last two arrays.

    Returns how many are `present`, and the seconds at which the last left and the last arrival
    will start; -1 if nobody did.
    """
    count, last_exit, last_start = 0, -1.0, -1.0
    for column in range(len(batch.ids)):
        person, exit_links[column] = unsigned(batch.ids[column]), -1
        if batch.cells[0, column] < 0:
            last_start = greatest(people.entered_at[person] + people.delay[person], last_start)
        if people.cell[person] >= 0:
            present[unsigned(count)] = person
            count += 1
        elif people.left_at[person] >= 0:
            exit_links[column] = people.exit_link[person]
            exited[exit_of_link[people.exit_link[person]]] += 1
            last_exit = greatest(people.left_at[person], last_exit)
    return count, last_exit, last_start


@lean_kernel
def _new_progress(
    people: People,
    ids: np.ndarray,
    cells_before: np.ndarray,
    distance: np.ndarray,
    periodic_length: float,
    ahead_of_best: np.ndarray,
) -> float:
    """Only a person's new best counts, so that shuffling in a jam is no progress."""
    total = 0.0
    for column, person in enumerate(ids):
        before, cell, group = cells_before[column], people.cell[person], people.group[person]
        if before >= 0 and cell >= 0 and distance[group, cell] < np.inf:
            gain = distance[group, before] - distance[group, cell]
            if periodic_length:
                gain -= periodic_length * np.rint(gain / periodic_length)
            gain += ahead_of_best[person]
            ahead_of_best[person] = least(gain, 0.0)
            total += greatest(gain, 0.0)
    return total
