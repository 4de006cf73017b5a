"""A large crowd does not fit the cache. Asking early for its numbers changes nothing but speed."""

import numpy as np

from pedgui.base import simd
from pedgui.base.jit import inlined
from pedgui.base.simd import WIDTH
from pedgui.models.calibrated.senses import pattern_at
from pedgui.models.calibrated.state import Guidance, StaticArrays, Walkers
from pedgui.models.population import People
from pedgui.navigation.fields import entry, range_of

_HUGE_CROWD = 30_000  # people, from which it pays to fetch all the cells in sight


@inlined
def fetch(
    static: StaticArrays, guidance: Guidance, walkers: Walkers, people: People, ids: np.ndarray
) -> None:
    """Ask for what these people will read first."""
    fields = guidance.fields
    for person in ids:
        cell = max(people.cell[person], 0)  # any will do for someone who has just left
        simd.prefetch(walkers.walker, person)
        simd.prefetch(static.pattern_of, cell)
        simd.prefetch(walkers.occupant, cell)
        here = entry(range_of(fields, guidance.routes.field[person]), cell)
        simd.prefetch(fields.values, here)
        simd.prefetch(fields.inverse_cost, here)
    if len(people.cell) < _HUGE_CROWD:
        return
    for person in ids:
        cell, cells = max(people.cell[person], 0), range_of(fields, guidance.routes.field[person])
        pattern = pattern_at(static, cell)
        for row in range(pattern.sight_from, pattern.sight_to):
            other = cell + static.around.offsets[row] + WIDTH // 2
            simd.prefetch(walkers.occupant, other)
            simd.prefetch(fields.values, entry(cells, other))
