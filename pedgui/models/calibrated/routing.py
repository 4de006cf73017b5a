"""Routes that avoid queues and shut doors."""

import numpy as np

from pedgui.base.jit import lean_kernel
from pedgui.grid.neighbourhood import Neighbourhoods
from pedgui.layout.elements import Passage
from pedgui.models.calibrated.state import DENSITY_STEP, Ground, Routes
from pedgui.models.scene import Scene

_MEMORY = 2.0  # s; routes follow the density averaged over this time, so they do not flip-flop
_NOTICED = 0.9  # share of the free speed; a crowd that allows more is not worth a detour
_INTERVAL = 2.0  # s between renewals; the same on any floor, as results depend on it
_CUT_OFF = 1e6  # added to the potential of those who can only wait at a shut door


class Router:
    """Keeps each group's potential at the travel cost to its exits."""

    def __init__(self, scene: Scene, ground: Ground, avoidance: float) -> None:
        self._scene = scene
        self._ground = ground
        self._avoidance = 0.0 if scene.lap else avoidance
        self._density = np.zeros(scene.grid.count)
        self._renewed_at = -np.inf
        self._reroutes = np.array(
            [
                isinstance(opening.element, Passage) and opening.element.when_closed == "reroute"
                for opening in scene.grid.openings
            ]
        )
        self._shut = np.zeros(len(self._reroutes), bool)
        factors = np.append(ground.stairs[:, 2:].mean(axis=1), 1.0)
        self._empty_cost = (
            1 / factors[ground.stair] if not scene.lap else np.ones(len(ground.stair))
        )
        self._is_plain = True
        self.routes = Routes(scene.distance.copy(), np.ones(scene.distance.shape, np.float32))

    def update(self, time: float, cells: np.ndarray, groups: np.ndarray, shut: np.ndarray) -> None:
        """Renew the routes if they are due. `cells` and `groups` are those of everyone inside."""
        shut = shut & self._reroutes
        elapsed = time - self._renewed_at
        doors_moved = (shut != self._shut).any()
        if elapsed < _INTERVAL - 1e-6 and not doors_moved:
            return
        self._renewed_at, self._shut = time, shut
        cost = np.maximum(self._empty_cost, self._crowd_cost(cells, elapsed))
        was_plain, self._is_plain = self._is_plain, cost.max() == 1 and not shut.any()
        if not self._is_plain:
            present = np.bincount(groups, minlength=len(self._scene.groups))
            for group in np.flatnonzero((present > 0) | doors_moved | was_plain).tolist():
                self.routes.ease[group] = 1 / cost
                self.routes.potential[group] = self._potential(group, cost, shut)
        elif not was_plain:
            self.routes.ease[:] = 1
            self.routes.potential[:] = self._scene.distance

    def _crowd_cost(self, cells: np.ndarray, elapsed: float) -> np.ndarray:
        cost = np.ones(len(self._density))
        if self._avoidance:
            kept = np.exp(-elapsed / _MEMORY)
            ground = self._ground
            _remember(self._density, ground.around, cells, kept)
            _price(self._density, ground.speed_share, self._avoidance, cost)
        return cost

    def _potential(self, group: int, cost: np.ndarray, shut: np.ndarray) -> np.ndarray:
        exits, distances = self._scene.groups[group].exits, self._scene.distances
        potential = distances.cost_to_exits(exits, cost, shut)
        if shut.any():
            cut_off = np.isinf(potential)
            potential[cut_off] = _CUT_OFF + distances.cost_to_exits(exits, cost)[cut_off]
        return potential


@lean_kernel
def _remember(density: np.ndarray, around: Neighbourhoods, cells: np.ndarray, kept: float) -> None:
    for cell in range(len(density)):
        density[cell] *= kept
    for cell in cells:
        for other in around.cells[around.first[cell] : around.first[cell + 1]]:
            density[other] += (1 - kept) / max(around.areas[other], 1.5)


@lean_kernel
def _price(
    density: np.ndarray, speed_share: np.ndarray, avoidance: float, cost: np.ndarray
) -> None:
    for cell in range(len(density)):
        share = speed_share[min(int(density[cell] / DENSITY_STEP), len(speed_share) - 1)]
        cost[cell] += avoidance * max(0.0, _NOTICED / share - 1)
