"""The model's parameters, and the object that ties its parts together."""

from collections.abc import Callable

import numpy as np
from typing_extensions import override

from pedgui.base.cores import helping_threads, most_threads
from pedgui.base.parameters import ParameterSet, parameter
from pedgui.grid.narrowings import MIN_GAP
from pedgui.layout.layout import GridKind
from pedgui.models.continuum.faces import build_faces, build_opening_faces, sweeper_for
from pedgui.models.continuum.law import Law, law_of
from pedgui.models.continuum.state import new_stream
from pedgui.models.continuum.stepping import STAGES, Step, report, take_stages
from pedgui.models.contract import CellField
from pedgui.models.densities import DensityModel, pour
from pedgui.models.motion import Flows
from pedgui.models.onlookers.sites import incident_warnings
from pedgui.models.scene import PlacedSource, Scene

_COURANT = 0.5
_COARSEST_FOR_LANES = 0.4  # m
_NARROWEST_FOR_LANES = 2.0  # m
_CELLS_FOR_THREADS = 8000  # with fewer, handing over the work takes longer than doing it


class ContinuumParameters(ParameterSet):
    """The paper's constants, the mesh, and how people arrive."""

    free_speed: float = parameter(1.034, "Speed on an empty floor.", unit="m/s", low=0.2, high=3)
    alpha: float = parameter(0.075, "How much density slows people.", unit="m⁴", low=0.02, high=0.5)
    beta: float = parameter(
        0.019,
        "How much a crossing or oncoming group slows people. At 0 no lanes form.",
        unit="m⁴",
        low=0,
        high=1,
    )
    noise: float = parameter(
        0.01,
        "Random unevenness of arrivals and mixed crowds, so that the seed picks the lanes.",
        low=0,
        high=0.5,
    )
    cell_size: float = parameter(0.4, "Side of a cell of the mesh.", unit="m", low=0.1, high=2.0)
    ramp: float = parameter(
        0.0,
        "Time over which each entrance's rate rises evenly from zero. Nobody is left out, so "
        "the last come up to half of it later.",
        unit="s",
        low=0,
        high=3600,
    )

    @property
    def law(self) -> Law:
        """Speed against density, with these constants."""
        return law_of(self.free_speed, self.alpha, self.beta)


class Continuum(DensityModel):
    """Each group is a density that flows down its own time to the exits."""

    name = "continuum"
    summary = "Lanes, and crowds as densities."
    source = "Xiong, Zhang, Wong, Shu and Zhang 2011"
    grids = ("square",)
    Parameters = ContinuumParameters

    def __init__(
        self, scene: Scene, parameters: ContinuumParameters, rng: np.random.Generator
    ) -> None:
        super().__init__(scene, parameters, rng)
        grid, groups = scene.grid, len(scene.groups)
        self._law, self.free_speed = parameters.law, parameters.free_speed
        self.dt = _COURANT * float(min(grid.lattice.spacing)) / parameters.free_speed
        self._faces = build_faces(scene)
        self._opening_faces = build_opening_faces(grid, self._faces)
        self.sweeper = sweeper_for(scene)
        self._streams = [new_stream(self._faces) for _ in range(groups)]
        self._between = np.zeros((2, groups, grid.count))
        self._headings, self._old_headings = np.zeros((2, groups, 2, grid.count), np.float32)
        large = grid.count >= _CELLS_FOR_THREADS
        self._threads = min(groups, most_threads()) if large else 1
        if groups > 1:
            self._ruffle()

    @classmethod
    @override
    def packing(cls, parameters: ContinuumParameters, grid: GridKind) -> float:
        return parameters.law.jam

    @classmethod
    @override
    def warnings(cls, scene: Scene, parameters: ContinuumParameters) -> list[str]:
        size, several = parameters.cell_size, len(scene.groups) > 1
        widths = [opening.width for opening in scene.grid.openings if opening.width >= MIN_GAP]
        narrowest, found = min(widths, default=np.inf), incident_warnings(scene)
        if size > 1.001 * narrowest:
            found.append(
                f"Cells of {size:g} m are wider than the narrowest opening ({narrowest:.2f} m), "
                "so times may come out a tenth too long. Lower cell_size."
            )
        if several and size > _COARSEST_FOR_LANES:
            found.append(
                f"Cells of {size:g} m give fewer, wider and less distinct lanes than the model "
                f"has. Use a cell_size of {_COARSEST_FOR_LANES:g} m or less where groups meet."
            )
        if several and narrowest < _NARROWEST_FOR_LANES:
            found.append(
                f"In the model 'continuum', groups that meet head-on in an opening under "
                f"{_NARROWEST_FOR_LANES:g} m have no room for lanes, and may lock. "
                f"The narrowest here is {narrowest:.2f} m."
            )
        return found

    @override
    def advance(self, steps: int) -> Flows:
        # Plain threads, which end with the call: several runs may step at once.
        with helping_threads(self._threads - 1) as self._pool:
            return super().advance(steps)

    @override
    def compile(self) -> None:
        # A first stage changes no content, and gives the headings that the first step needs.
        self._take_stages(self._next_step(np.empty((0, 0))), 0, 0)
        for stream in self._streams:
            stream.moved[:] = 0

    @override
    def move(self, sent: np.ndarray, left: np.ndarray) -> None:
        step, last = self._next_step(left), len(STAGES) - 1
        if len(self._streams) == 1:
            self._take_stages(step, 0, last)
        else:
            for stage in range(last + 1):
                self._take_stages(step, stage, stage)

    @override
    def add_deferred(self, sent: np.ndarray) -> None:
        self._for_each_group(lambda group: report(self._faces, self._streams[group], sent[group]))

    @override
    def arrived(self, entrance: PlacedSource) -> float:
        # While the rate rises, the entrance's own clock runs slow.
        ramp, since = self.parameters.ramp, self.time - entrance.element.start  # type: ignore[attr-defined]
        rising = min(max(since, 0.0), ramp)
        return entrance.arrived(self.time - (rising - rising**2 / (2 * ramp) if ramp else 0))

    def inflow(self, entrance: PlacedSource, queue: float) -> np.ndarray:
        """A line passes what its cells can take. An area fills to the critical density."""
        law, cells = self._law, entrance.cells
        if entrance.boundary:
            supply = self._streams[entrance.group].supply[cells]
            most = supply * entrance.shares * entrance.boundary.width * self.dt
        else:
            areas = self.scene.grid.areas[cells]
            density = (self.content[:, cells].sum(axis=0) + self.onlookers[cells]) / areas
            most = np.maximum(law.critical - density, 0) * areas
        return pour(
            queue, entrance.shares * self._noise(len(cells)), np.minimum(most, self.room(cells))
        )

    @property
    def cost(self) -> np.ndarray:
        """(groups, cells): seconds a metre, as last solved for."""
        return np.array([stream.cost for stream in self._streams])

    @override
    def fields(self) -> dict[str, CellField]:
        times = np.where(self.blocked, np.nan, self.sweeper.values[:, :-1])
        densities = self.everyone() / self.scene.grid.areas
        return (
            super().fields()
            | self.scene_fields("potential", "Time to the exit", "s", times)
            | self.scene_fields("pace", "Possible speed", "m/s", 1 / self.cost)
            | self.scene_fields("content", "Density in each cell", "people/m²", densities)
        )

    def _next_step(self, left: np.ndarray) -> Step:
        self._headings, self._old_headings = self._old_headings, self._headings
        headings = self._old_headings, self._headings
        onlookers = self.onlookers if self.audiences else np.empty(0)
        return Step(self.dt, self.blocked, onlookers, self.content, self._between, *headings, left)

    def _take_stages(self, step: Step, first: int, last: int) -> None:
        shared = self._law, self._faces, self._opening_faces, self.sweeper, step
        self._for_each_group(
            lambda group: take_stages(*shared, self._streams[group], group, first, last)
        )

    def _for_each_group(self, work: Callable[[int], None]) -> None:
        def share(thread: int) -> None:
            for group in range(thread, len(self._streams), self._threads):
                work(group)

        others = [self._pool.submit(share, thread) for thread in range(1, self._threads)]
        share(0)
        for other in others:
            other.result()

    def _noise(self, shape: int | tuple[int, ...]) -> np.ndarray:
        return 1 + self.parameters.noise * self.rng.uniform(-1, 1, shape)

    def _ruffle(self) -> None:
        """Make the crowds slightly uneven, each group keeping its number."""
        counts = self.content.sum(axis=1, keepdims=True)
        self.content *= self._noise(self.content.shape)
        self.content *= counts / np.maximum(self.content.sum(axis=1, keepdims=True), 1e-300)
