"""Keeps many fields in one array, each over no more than the range of cells that it reaches."""

from typing import NamedTuple

import numpy as np

from pedgui.base import simd
from pedgui.base.branchless import unsigned
from pedgui.base.jit import inlined
from pedgui.base.simd import Vector

NO_FIELD = 0  # is infinite everywhere
STAND_FIELD = 1  # is so too: whoever is given it stands still, and lets others by


class Fields(NamedTuple):
    """People walk down a field. The entry after each range stands for all cells outside it."""

    values: np.ndarray  # metres of level floor still to go; infinite without a way
    inverse_cost: np.ndarray  # metres walked for each unit that the value falls
    ranges: np.ndarray  # (fields, 3): where its entries start, its first cell, how many cells
    reach: np.ndarray  # by field: cells without a value lie at least this far


Range = tuple[int, int, int]


@inlined
def range_of(fields: Fields, field: int) -> Range:
    """What `entry` needs to know of a field."""
    row = unsigned(field)
    return fields.ranges[row, 0], fields.ranges[row, 1], fields.ranges[row, 2]


@inlined
def entry(cells: Range, cell: int) -> int:
    """Where a cell's value is."""
    return np.uint64(cells[0] + min(unsigned(cell - cells[1]), cells[2]))  # type: ignore[return-value]


@inlined
def value_at(fields: Fields, field: int, cell: int) -> float:
    """A field's value on a cell."""
    return float(fields.values[entry(range_of(fields, field), cell)])


@inlined
def values_at(fields: Fields, cells: Range, others: Vector) -> Vector:
    """The values of a field, with the range `cells`, on eight cells."""
    places = others - cells[1]
    places = simd.where(places < 0, cells[2], simd.least(places, cells[2]))
    return simd.gather(fields.values, places, cells[0])


@inlined
def values_from(fields: Fields, cells: Range, first: int, wanted: Vector) -> Vector:
    """The same on the eight cells from `first` on. Those not `wanted` are infinite."""
    place = first - cells[1]
    wanted = wanted & (place + simd.places() >= 0) & (place + simd.places() < cells[2])
    return simd.load_where(wanted, fields.values, cells[0] + place, np.inf)


class FieldStore:
    """Owns `fields`, and replaces it when it has to grow."""

    def __init__(self, entries: int) -> None:
        self.fields = Fields(
            np.empty(entries + 1, np.float32),
            np.empty(entries + 1, np.float32),
            np.zeros((16, 3), np.int64),
            np.zeros(16),
        )
        self.fields.values[0], self.fields.inverse_cost[0] = np.inf, 1
        self._room = [0, 0]  # cells, by field
        self._used = 1

    def put(
        self,
        field: int,
        cells: np.ndarray,
        values: np.ndarray,
        inverse_cost: np.ndarray | float = 1.0,
        reach: float = np.inf,
    ) -> int:
        """Store values on some cells as `field`, or as a new one for NO_FIELD. Returns which."""
        first, last = (int(cells.min()), int(cells.max())) if len(cells) else (0, -1)
        field, own_values, own_inverse_cost = self._claim(field, first, last + 1 - first, reach)
        own_values[:], own_inverse_cost[:] = np.inf, 1
        places = cells - first
        own_values[places], own_inverse_cost[places] = values, inverse_cost
        return field

    def put_whole(self, field: int, values: np.ndarray, inverse_cost: np.ndarray) -> int:
        """As `put`, for values on every cell."""
        field, own_values, own_inverse_cost = self._claim(field, 0, len(values), np.inf)
        own_values[:], own_inverse_cost[:] = values, inverse_cost
        return field

    def value(self, field: int, cell: int) -> float:
        """A field's value on a cell."""
        start, first, count = self.fields.ranges[field].tolist()
        return float(
            self.fields.values[start + (cell - first if 0 <= cell - first < count else count)]
        )

    def read(self, field: int | np.ndarray, cells: np.ndarray) -> np.ndarray:
        """A field's values on some cells, or those of a field each."""
        start, first, count = self.fields.ranges[field].T
        inside = (cells >= first) & (cells < first + count)
        return np.asarray(self.fields.values[start + np.where(inside, cells - first, count)])

    def _claim(
        self, field: int, first: int, count: int, reach: float
    ) -> tuple[int, np.ndarray, np.ndarray]:
        if field == NO_FIELD:
            field = len(self._room)
            self._room.append(-1)
        start = self.fields.ranges[field, 0] if self._room[field] >= count else self._used
        if self._room[field] < count:
            # With room to spare once a field has grown, so that little is left behind unused.
            self._room[field] = max(count, 2 * self._room[field])
            self._used += self._room[field] + 1
            sizes = self._used, self._used, field + 1, field + 1
            self.fields = Fields(*map(grown, self.fields, sizes))
        fields = self.fields
        fields.ranges[field], fields.reach[field] = (start, first, count), reach
        fields.values[start + count], fields.inverse_cost[start + count] = np.inf, 1
        return field, fields.values[start:][:count], fields.inverse_cost[start:][:count]


def grown(array: np.ndarray, size: int) -> np.ndarray:
    """The array itself if it has `size` rows, or else a copy with room for twice as many."""
    if len(array) >= size:
        return array
    larger = np.empty((2 * size, *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger
