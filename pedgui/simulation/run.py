"""Steps a model, measures it, and decides when it is over."""

import math
import time
from collections.abc import Callable

import numpy as np

from pedgui.layout.layout import Layout
from pedgui.measure.recorder import Clip, Recorder
from pedgui.models.registry import model_type
from pedgui.simulation.overrides import model_parameters
from pedgui.simulation.preparation import Preparation, prepare
from pedgui.simulation.results import Results, Status, exit_table, people_table, whole_people

_LEAST_PROGRESS = 0.5  # person-metres within the model's patience


class Run:
    """One run with its inner parts in view, for the window, the exports and the studies."""

    def __init__(self, prepared: Layout | Preparation) -> None:
        preparation = prepare(prepared) if isinstance(prepared, Layout) else prepared
        self.scene = preparation.runnable_scene()
        self.grid = self.scene.grid
        self.layout = preparation.layout
        self.problems = preparation.problems
        settings = self.layout.simulation
        self.model = model_type(settings.model)(
            self.scene, model_parameters(self.layout), np.random.default_rng(settings.seed)
        )
        self.recorder = Recorder(self.scene)
        self.status: Status = "running"
        #: The latest clip. The first has no duration, and compiles every kernel.
        self.clip = self.recorder.add(self.model.advance(0), self.model.tally())
        self._compute = 0.0
        self._milestone = (0.0, 0.0)  # the time of the last progress, and how much it was
        self._last_step = max(1, math.floor(settings.duration / self.model.dt + 1e-6))

    @property
    def time(self) -> float:
        return self.model.time

    @property
    def share_done(self) -> float:
        """A guess for progress bars."""
        if self.status != "running":
            return 1.0
        everyone = sum(origin.count for origin in self.scene.crowds + self.scene.entrances)
        gone = float(self.clip.tally.exited.sum()) / max(everyone, 1)
        return min(1.0, max(gone, self.time / self.layout.simulation.duration))

    def step(self) -> Clip:
        """Advance to the last step within the next whole second. A finished run stays put."""
        if self.status == "running":
            began, model = time.perf_counter(), self.model
            second = math.ceil(model.time + model.dt - 1e-6)
            until = min(math.floor(second / model.dt + 1e-6), self._last_step)
            motion = model.advance(max(1, until - model.steps))
            self.clip = self.recorder.add(motion, model.tally())
            self.status = self._judge()
            self._compute += time.perf_counter() - began
        return self.clip

    def finish(self, watch: Callable[[Clip], None] | None = None) -> Results:
        """Run to the end, handing each new clip to `watch`."""
        while self.status == "running":
            clip = self.step()
            if watch:
                watch(clip)
        return self.results()

    def results(self) -> Results:
        tally, recorder = self.clip.tally, self.recorder
        cleared = self.status == "cleared"
        entered, by_exit = whole_people(tally, cleared)
        exited = int(by_exit.sum())
        x, y = (self.grid.centres + self.grid.origin).T
        exit_series = recorder.exit_series()
        return Results(
            layout=self.layout,
            status=self.status,
            entered=entered,
            exited=exited,
            remaining=entered - exited,
            waiting=round(tally.waiting),
            evacuation_time_s=round(self.model.cleared_at, 3) if cleared else None,
            simulated_s=round(self.time, 3),
            compute_s=self._compute,
            exits=dict(zip(exit_series, by_exit.tolist(), strict=True)),
            warnings=(*(p.message for p in self.problems), *self._ending(entered - exited)),
            timeseries=recorder.timeseries(),
            exit_series=exit_series,
            exit_table=exit_table(self.scene, by_exit, exit_series),
            people=people_table(self.model),
            measurements=recorder.measurements(),
            fundamental_diagram=recorder.fundamental_diagram(),
            heatmap={"x_m": x, "y_m": y, "area_m2": self.grid.areas.copy()}
            | recorder.maps.so_far(),
            time_space=recorder.time_space(),
        )

    def _judge(self) -> Status:
        model, tally = self.model, self.clip.tally
        if model.cleared:
            return "cleared"
        progress = model.progress + tally.entered + float(tally.exited.sum())
        if progress > self._milestone[1] + _LEAST_PROGRESS or tally.inside + tally.waiting < 0.5:
            self._milestone = (model.time, progress)
        if model.time > max(self._milestone[0], self._busy_until()) + model.patience:
            return "stalled"
        return "time_limit" if model.steps >= self._last_step else "running"

    def _busy_until(self) -> float:
        """Arrivals can change things too, unless they cannot get in."""
        coming = self.clip.tally.waiting < 0.5 and self.time < self.scene.last_arrival
        return self.time if coming else self.model.busy_until

    def _ending(self, remaining: int) -> list[str]:
        if self.status == "stalled":
            return [
                f"The run stalled: nobody has got anywhere since {self._milestone[0]:.0f} s, "
                f"and {remaining:,} are still inside."
            ]
        if self.status == "time_limit" and remaining and not self.scene.lap:
            return [f"The run reached its duration with {remaining:,} still inside."]
        return []
