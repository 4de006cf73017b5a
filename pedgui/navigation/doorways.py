"""The fields that lead to chosen portals, each solved only as far as its people are."""

import numpy as np

from pedgui.navigation.fields import NO_FIELD, FieldStore
from pedgui.navigation.marching import Bounds, Front
from pedgui.navigation.network import Network
from pedgui.navigation.targets import Mobility

_MARGIN = 4.0  # m beyond the furthest person


class DoorwayFields:
    """One run's fields to the doorways of a network, at one cost."""

    def __init__(
        self,
        network: Network,
        store: FieldStore,
        front: Front,
        mobilities: list[Mobility],
        cost: np.ndarray,
    ) -> None:
        self._network, self._store, self._front = network, store, front
        self._mobilities, self._cost = mobilities, cost
        self._doorway = network.regions.portals.doorway
        self._kept: dict[tuple[int, int], int] = {}
        #: (mobilities, portals): the field of each, or NO_FIELD.
        self.table = np.full((len(mobilities), len(self._doorway)), NO_FIELD, np.int32)

    def solve(self, mobility: int, portal: int, cells: np.ndarray, margin: float = _MARGIN) -> int:
        """Solve a portal's field afresh out to some cells. Returns how many cells that took."""
        network, doorway = self._network, int(self._doorway[portal])
        limits = Bounds(needed=cells.astype(np.int64), margin=margin)
        reached = network.to_doorway(
            self._front, doorway, self._mobilities[mobility], self._cost, limits
        )
        inverse_cost = 1 / self._cost.take(reached.cells)
        behind = (reached.values <= 0).nonzero()[0]
        inverse_cost[behind] = network.inverse_cost.take(reached.cells.take(behind))
        field = self._kept.get((mobility, doorway), NO_FIELD)
        field = self._store.put(field, reached.cells, reached.values, inverse_cost, reached.reach)
        links = network.regions.links
        siblings = links.portal[links.first[doorway] : links.first[doorway + 1]]
        self.table[mobility, siblings] = self._kept[mobility, doorway] = field
        return len(reached.cells)

    def cover(self, mobility: int, portal: int, cells: np.ndarray) -> None:
        """Extend a portal's field, if need be, to some cells of its region."""
        field = self.table[mobility, portal]
        reach = self._store.fields.reach[field]
        if reach < np.inf and np.isinf(self._store.read(field, cells)).any():
            self.solve(mobility, portal, cells, _MARGIN + reach / 2)
