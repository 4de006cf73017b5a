"""What opens, shuts, starts and stops during a run, and what that means for walking and routes."""

import numpy as np

from pedgui.layout.elements import Escalator, Passage, Zone
from pedgui.layout.schedule import is_shut
from pedgui.models.one_way import one_way_openings
from pedgui.models.scene import Scene
from pedgui.models.terrain import USUAL_SPEED, build_terrain, is_running, slope_costs
from pedgui.models.zones import zone_cells
from pedgui.navigation.conditions import Conditions


class Timetable:
    """One run's `conditions` and `terrain`. Each stays the same object until it changes.

    `free_speed` is the model's own mean, in m/s.
    """

    def __init__(self, scene: Scene, free_speed: float) -> None:
        self._scene, self._free_speed = scene, free_speed
        self._passages = {
            number: opening.element
            for number, opening in enumerate(scene.grid.openings)
            if isinstance(opening.element, Passage)
            and (opening.element.scheduled or opening.element.limit is not None)
        }
        #: The openings that may shut.
        self.openings = np.array(list(self._passages), np.int64)
        self._is_awaited = np.array(
            [p.when_closed == "wait" for p in self._passages.values()], bool
        )
        self._zones = scene.layout.of(Zone)
        self._all_open = self.conditions = self._with_zones = scene.network.conditions
        self.terrain = build_terrain(scene.grid, free_speed, scene.profiles)
        self._at_start = self._phase = ((False,) * len(self._zones), self._running(0.0))
        self._shut = np.zeros((2, len(self.openings)), bool)  # avoided, awaited
        stops = [escalator.stops_at is not None for escalator in scene.layout.of(Escalator)]
        self._may_change = bool(self._passages or self._zones or any(stops))
        self._cores: np.ndarray | None = None
        self._core_cells = np.empty(0, int)

    def shut_at(self, times: np.ndarray) -> np.ndarray:
        """(times, `openings`): whether its schedule has each shut."""
        shut = np.empty((len(times), len(self.openings)), bool)
        for column, passage in enumerate(self._passages.values()):
            shut[:, column] = is_shut(passage, times)
        return shut

    def update(self, time: float, cores: np.ndarray, passes_left: np.ndarray) -> None:
        """Go on to a time in seconds.

        `cores` flags the cells that incidents block, and is replaced when they change.
        `passes_left` has, by opening, how many more may pass.
        """
        if cores is self._cores and not self._may_change:
            return
        on_time, spent = self.shut_at(np.array([time]))[0], passes_left[self.openings] <= 0
        awaited = on_time & self._is_awaited & ~spent
        shut = np.array([(on_time | spent) & ~awaited, awaited])
        phase = tuple(zone.is_active(time) for zone in self._zones), self._running(time)
        core_cells = self._core_cells if cores is self._cores else np.flatnonzero(cores)
        self._cores = cores
        same = (shut == self._shut).all() and np.array_equal(core_cells, self._core_cells)
        if same and phase == self._phase:
            return
        if phase != self._phase:
            self._phase = phase
            self._change_terrain(time)
        self._shut, self._core_cells, base = shut, core_cells, self._with_zones
        if not shut.any() and not len(core_cells):
            self.conditions = base
            return
        by_opening = np.zeros((2, len(base.avoided)), bool)
        by_opening[:, self.openings] = shut
        blocked = np.union1d(base.blocked, core_cells)
        self.conditions = Conditions(base.cost, by_opening[0], by_opening[1], base.one_way, blocked)

    def _running(self, time: float) -> tuple[bool, ...]:
        return tuple(is_running(strip, time) for strip in self._scene.grid.strips)

    def _change_terrain(self, time: float) -> None:
        scene, grid, plain = self._scene, self._scene.grid, self._all_open
        factor, blocked = np.ones(grid.count, np.float32), [np.empty(0, int)]
        for zone, cells in zip(self._zones, scene.kept(zone_cells), strict=True):
            if zone.is_active(time):
                factor[cells] = np.minimum(factor[cells], zone.speed_factor)
                blocked += [cells] * zone.blocked
        terrain = build_terrain(grid, self._free_speed, scene.profiles, time)
        self.terrain = terrain._replace(speed_factor=factor)
        before, now = (slope_costs(build_terrain(grid, USUAL_SPEED, time=t)) for t in (0.0, time))
        self._with_zones = (
            plain
            if self._phase == self._at_start
            else Conditions(
                plain.cost * now / before / factor,
                plain.avoided,
                plain.awaited,
                one_way_openings(grid, time),
                np.unique(np.concatenate(blocked)),
            )
        )
