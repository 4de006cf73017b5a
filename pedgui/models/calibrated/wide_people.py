"""Nobody overtakes a wide person, such as a wheelchair user, in a narrow place."""

from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import lowest_bit
from pedgui.base.jit import inlined
from pedgui.base.simd import WIDTH
from pedgui.grid.neighbourhood import NeighbourRows, rows_around
from pedgui.models.calibrated.senses import alignment, lets_others_by, progress
from pedgui.models.calibrated.state import NOBODY, Guidance, StaticArrays, Walkers
from pedgui.models.calibrated.timing import go_on_at
from pedgui.models.population import People
from pedgui.models.scene import Scene

_USUAL_WIDTH = 0.5  # m; someone who needs no more is not wide
_TO_OVERTAKE = 0.8  # m beside them
_SAME_WAY = 0.5  # cosine
_ABREAST = 0.2  # m ahead


class WidePeople(NamedTuple):
    """Who they are, and where they cannot be passed."""

    ids: np.ndarray
    is_narrow: np.ndarray  # (profiles, cells); without cells if no profile is wide
    most_near: int  # how many others one of them can hold up at once


def find_wide_people(scene: Scene, people: People, around: NeighbourRows) -> WidePeople:
    """Those whose profile needs more than the usual width."""
    is_wide = np.array([profile.min_width > _USUAL_WIDTH for profile in scene.profiles])
    ids = np.flatnonzero(is_wide[people.profile])
    rows = int(np.diff(around.bounds).max()) if len(ids) else 0
    return WidePeople(ids, scene.kept(_narrow_places), WIDTH * rows)


def _narrow_places(scene: Scene) -> np.ndarray:
    grid, crossed = scene.grid, scene.grid.link_openings
    wide = {n: p.min_width for n, p in enumerate(scene.profiles) if p.min_width > _USUAL_WIDTH}
    is_narrow = np.zeros((len(scene.profiles), grid.count if wide else 0), bool)
    for profile, width in wide.items():
        half = (width + _TO_OVERTAKE) / 2
        roomy = grid.walkable_area.buffer(-half, join_style="mitre").buffer(
            half, join_style="mitre"
        )
        is_narrow[profile] = True
        is_narrow[profile, grid.cells_in(roomy)] = False
        tight = grid.shut_crossings(np.array([o.width < 2 * half for o in grid.openings]))
        is_narrow[profile, tight[crossed.of_link].any(axis=1)] = True
        is_narrow[profile, grid.exit_links.cell[tight[crossed.of_exit_link]]] = True
    return is_narrow


@inlined
def hold_up(
    static: StaticArrays,
    guidance: Guidance,
    walkers: Walkers,
    people: People,
    wide: WidePeople,
    frame: int,
) -> None:
    """Slow those beside and behind each wide person in a narrow place to that person's pace."""
    for person in wide.ids:
        cell, walker = people.cell[person], walkers.walker[person]
        if cell < 0 or not wide.is_narrow[people.profile[person], cell]:
            continue
        if lets_others_by(guidance, people, person):
            continue
        for row in rows_around(static.around, cell):
            bits = int(static.around.bits[row])
            while bits:
                other, bits = cell + static.around.offsets[row] + lowest_bit(bits), bits & bits - 1
                met = walkers.occupant[other]
                if met == NOBODY or alignment(walker, walkers.walker[met]) < _SAME_WAY:
                    continue
                if progress(static, guidance, person, cell, other) < _ABREAST:
                    walkers.walker[met].lag = 0
                    if walkers.walker[met].pace > walker.pace:
                        go_on_at(walkers, met, walker.pace, frame)
