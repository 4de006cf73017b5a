"""Steps a model, and decides when it is over."""

import math
from collections.abc import Callable

import numpy as np

from pedgui.layout.elements import Passage
from pedgui.layout.layout import Layout
from pedgui.layout.schedule import is_shut
from pedgui.models.features import Feature
from pedgui.models.motion import Motion
from pedgui.models.registry import model_type
from pedgui.simulation.overrides import model_parameters
from pedgui.simulation.preparation import Preparation, prepare
from pedgui.simulation.results import Status, whole_people

_LEAST_PROGRESS = 0.5  # person-metres within the model's patience
_NAMED = 5  # doors in a message


class BareRun:
    """A run that measures nothing, for when only its ending counts."""

    _is_watched = False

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
        self.model.is_watched = self._is_watched
        self.status: Status = "running"
        self._opening = self.model.advance(0)  # has no duration, and compiles every kernel
        self.tally = self.model.tally()
        self._milestone = (0.0, 0.0)  # the time of the last progress, and how much it was
        self._last_step = max(1, math.floor(settings.duration / self.model.dt + 1e-6))

    @property
    def time(self) -> float:
        """Simulated seconds so far."""
        return self.model.time

    @property
    def share_done(self) -> float:
        """A guess for progress bars."""
        if self.status != "running":
            return 1.0
        gone = float(self.tally.exited.sum()) / max(self.scene.head_count, 1)
        return min(1.0, max(gone, self.time / self.layout.simulation.duration))

    @property
    def evacuation_time(self) -> float | None:
        """The second at which the last person left; None unless the run has cleared."""
        return round(self.model.cleared_at, 3) if self.status == "cleared" else None

    @property
    def remaining(self) -> int:
        """How many people are still inside."""
        entered, by_exit = whole_people(self.tally, self.status == "cleared")
        return entered - int(by_exit.sum())

    @property
    def warnings(self) -> tuple[str, ...]:
        """The layout's problems, and why the run ended if it did not clear."""
        return (*(problem.message for problem in self.problems), *self._ending())

    def step(self) -> object:
        """Advance to the last step within the next whole second. A finished run stays put."""
        return self._advance()() if self.status == "running" else None

    def _advance(self) -> Callable[[], Motion]:
        """Returns what `Model.advance_ahead` does."""
        model = self.model
        second = math.ceil(model.time + model.dt - 1e-6)
        until = min(math.floor(second / model.dt + 1e-6), self._last_step)
        motion = model.advance_ahead(max(1, until - model.steps))
        self.tally = model.tally()
        self.status = self._judge()
        return motion

    def _judge(self) -> Status:
        model, tally = self.model, self.tally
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
        coming = self.tally.waiting < 0.5 and self.time < self.scene.last_arrival
        return self.time if coming else self.model.busy_until

    def _what_is_shut(self) -> str:
        honoured = self.layout.of(Passage) if Feature.SCHEDULES in self.model.features else ()
        shut = [passage.label for passage in honoured if is_shut(passage, self.time)]
        more = f", and {len(shut) - _NAMED} more" if len(shut) > _NAMED else ""
        return f" Still shut: {', '.join(shut[:_NAMED])}{more}." if shut else ""

    def _ending(self) -> list[str]:
        remaining = self.remaining
        if self.status == "stalled":
            return [
                f"The run stalled: nobody has got anywhere since {self._milestone[0]:.0f} s, "
                f"and {remaining:,} are still inside.{self._what_is_shut()}"
            ]
        if self.status == "time_limit" and remaining and not self.scene.periodic_length:
            return [f"The run reached its duration with {remaining:,} still inside."]
        return []
