"""A run that is measured as it goes."""

import time
from collections.abc import Callable

import numpy as np
from typing_extensions import override

from pedgui.base.cores import helping_threads, most_threads
from pedgui.base.progress import Progress, silent
from pedgui.layout.layout import Layout
from pedgui.measure.queues import queue_tables
from pedgui.measure.recorder import Clip, Recorder
from pedgui.models.contract import Tally
from pedgui.models.individuals import IndividualModel
from pedgui.models.motion import Motion
from pedgui.simulation.bare_run import BareRun
from pedgui.simulation.preparation import Preparation
from pedgui.simulation.results import Results, whole_people
from pedgui.simulation.tables import exit_table, last_person_table, people_table

_WORTH_A_THREAD = 2000  # people inside; with 1,000, handing over costs more than it saves


class Run(BareRun):
    """One run with its inner parts in view, for the window, the exports and the studies."""

    _is_watched = True

    def __init__(self, prepared: Layout | Preparation) -> None:
        super().__init__(prepared)
        self.recorder = Recorder(self.model)
        #: The latest clip. The first has no duration.
        self.clip = self.recorder.add(self._opening, self.tally)
        self._compute = 0.0

    @property
    @override
    def warnings(self) -> tuple[str, ...]:
        if self.evacuation_time is None:
            return super().warnings
        # Its solver takes a while to load, which a run's start should not wait for.
        from pedgui.simulation.capacity.bound import beaten_bound

        return (*super().warnings, *beaten_bound(self.scene, self.evacuation_time))

    def step(self) -> Clip:
        """Advance by about a second, and return the latest clip."""
        if self.status == "running":
            began = time.perf_counter()
            self.clip = self._measure(self._advance(), self.tally)
            self._compute += time.perf_counter() - began
        return self.clip

    def finish(self, watch: Callable[[Clip], None] | None = None) -> Results:
        """Run to the end, handing each new clip to `watch`."""
        self.run_to_end(watch)
        return self.results()

    def run_to_end(self, watch: Callable[[Clip], None] | None, progress: Progress = silent) -> None:
        """As `finish`, without the results."""
        while self.status == "running":
            if not watch and self._is_worth_a_thread() and most_threads() > 1:
                self._step_and_measure_at_once(progress)
                continue
            clip = self.step()
            if watch:
                watch(clip)
            self._tell(progress)

    def _tell(self, progress: Progress) -> None:
        if progress is not silent:
            progress(f"{self.time:.0f} s, {self.tally.inside:,.0f} inside", self.share_done)

    def _measure(self, motion: Callable[[], Motion], tally: Tally) -> Clip:
        return self.recorder.add(motion(), tally)

    def _is_worth_a_thread(self) -> bool:
        """A model of densities may have threads of its own."""
        return isinstance(self.model, IndividualModel) and self.tally.inside >= _WORTH_A_THREAD

    def _step_and_measure_at_once(self, progress: Progress) -> None:
        """Complete and measure each batch on a second core while the next is made.

        That reads only what later batches leave unchanged, so the results are the same.
        """
        began = time.perf_counter()
        with helping_threads(1) as second_core:
            measured = second_core.submit(self._measure, self._advance(), self.tally)
            while self.status == "running" and self._is_worth_a_thread():
                self._tell(progress)
                motion = self._advance()
                measured.result()
                measured = second_core.submit(self._measure, motion, self.tally)
            self.clip = measured.result()
        self._compute += time.perf_counter() - began

    def results(self) -> Results:
        """The results so far."""
        tally, recorder = self.tally, self.recorder
        entered, by_exit = whole_people(tally, self.status == "cleared")
        exited = int(by_exit.sum())
        space = recorder.space
        cells = space.columns(space.cells)
        rooms, levels = recorder.rooms_and_levels()
        exit_levels = np.array([space.name_of(it.level) for it in self.scene.exits], object)
        exit_series = recorder.exit_series()
        doors, waits_at_exits = recorder.doors.tables()
        people = people_table(self.model, recorder.walks)
        timeseries = recorder.timeseries()
        visits, queues, queue_series = queue_tables(self.model, self.time, timeseries["time_s"])
        zones, zone_times = recorder.zones.tables()
        return Results(
            layout=self.layout,
            status=self.status,
            entered=entered,
            exited=exited,
            remaining=entered - exited,
            waiting=round(tally.waiting),
            evacuation_time_s=self.evacuation_time,
            simulated_s=round(self.time, 3),
            compute_s=self._compute,
            exits=dict(zip(exit_series, by_exit.tolist(), strict=True)),
            warnings=self.warnings,
            timeseries=timeseries,
            exit_series=exit_series,
            exit_table=exit_table(self.scene, by_exit, exit_series, people, self.time)
            | waits_at_exits
            | {"level": exit_levels},
            people=people,
            measurements=recorder.measurements(),
            fundamental_diagram=recorder.fundamental_diagram(),
            heatmap={"x_m": cells["x_m"], "y_m": cells["y_m"], "area_m2": self.grid.areas.copy()}
            | recorder.maps.so_far()
            | cells,
            time_space=recorder.time_space(),
            doors=doors,
            rooms=rooms,
            levels=levels,
            visits=visits,
            queues=queues,
            queue_series=queue_series,
            zones=zones,
            zone_times=zone_times,
            last_person=last_person_table(
                self.scene, people, recorder.walks, self.status == "cleared"
            ),
        )
