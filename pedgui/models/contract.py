"""What every model offers. Nothing outside a model knows more of it than this."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pedgui.base.parameters import ParameterSet
from pedgui.layout.layout import GridKind
from pedgui.models.features import Feature
from pedgui.models.motion import Motion
from pedgui.models.scene import Scene


class Tally(NamedTuple):
    """Head counts so far. Density models give fractions."""

    entered: float  # everyone who has been on the floor
    waiting: float  # queuing outside the entrances
    exited: np.ndarray  # by exit, in the layout's order

    @property
    def inside(self) -> float:
        """How many are on the floor."""
        return max(0.0, self.entered - float(self.exited.sum()))


@dataclass(frozen=True, eq=False)
class CellField:
    """One of a model's own fields, to show as a map."""

    title: str
    unit: str
    values: np.ndarray  # by cell; not finite where there is none


class Model(ABC):
    """A running model. All its randomness comes from the generator that it is given."""

    name: ClassVar[str]
    summary: ClassVar[str]  # one line: what to use it for
    source: ClassVar[str]
    grids: ClassVar[tuple[GridKind, ...]]
    features: ClassVar[frozenset[Feature]]
    Parameters: ClassVar[type[ParameterSet]]
    #: Seconds without progress, and with nothing scheduled, after which a run has stalled.
    patience: ClassVar[float] = 60.0

    dt: float  # seconds a step; set by the constructor

    def __init__(self, scene: Scene, parameters: Any, rng: np.random.Generator) -> None:
        self.scene = scene
        self.parameters = parameters
        self.rng = rng
        self.steps = 0
        #: If False, only the counts and times matter, and positions may be left out.
        self.is_watched = True

    @classmethod
    def cell_size(cls, parameters: Any, grid: GridKind) -> float:
        """The square root of a cell's area."""
        return float(parameters.cell_size)

    @classmethod
    def packing(cls, parameters: Any, grid: GridKind) -> float:
        """The most people a square metre that a crowd can start with."""
        return 1 / cls.cell_size(parameters, grid) ** 2

    @classmethod
    def warnings(cls, scene: Scene, parameters: Any) -> list[str]:
        """Warnings about these parameters on this layout, given before the run."""
        return []

    @property
    def time(self) -> float:
        """Simulated seconds so far."""
        return round(self.steps * self.dt, 9)

    @abstractmethod
    def advance(self, steps: int) -> Motion:
        """Take `steps` steps, adding them to `self.steps`, or fewer if the floor clears.

        With no steps it compiles the kernels and gives the present state. The arrays that it
        returns are never written to again.
        """

    def advance_ahead(self, steps: int) -> Callable[[], Motion]:
        """As `advance`, but leave what can wait to the function that it returns.

        Call each such function once, and in order. Another thread may, while this one goes on.
        """
        motion = self.advance(steps)
        return lambda: motion

    @abstractmethod
    def tally(self) -> Tally:
        """Who has come, who waits outside and who has left."""

    @property
    @abstractmethod
    def progress(self) -> float:
        """A running total, in person-metres, that rises for as long as anyone gets anywhere."""

    @property
    def busy_until(self) -> float:
        """The last time at which something scheduled may set people moving."""
        return self.scene.last_event(self.features)

    @property
    def cleared(self) -> bool:
        """Whether everyone has come and gone."""
        tally = self.tally()
        return tally.inside + tally.waiting < 0.5 and self.time >= self.scene.last_arrival

    @property
    def cleared_at(self) -> float:
        """When the last person left."""
        return self.time

    def fields(self) -> dict[str, CellField]:
        """Copies of the model's own fields, by a short key."""
        return self.scene_fields("distance", "Walking distance", "m", self.scene.distance)

    def scene_fields(
        self, key: str, title: str, unit: str, by_group: np.ndarray
    ) -> dict[str, CellField]:
        """A field for each group, from an array (groups, cells)."""
        groups = self.scene.groups
        if len(groups) == 1:
            return {key: CellField(title, unit, by_group[0].copy())}
        return {
            f"{key}_{number + 1}": CellField(
                f"{title}: {group.name}", unit, by_group[number].copy()
            )
            for number, group in enumerate(groups)
        }
