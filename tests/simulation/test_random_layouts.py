"""Invariants of whole runs on random floors."""

import numpy as np
import pytest

from pedgui.navigation.fields import NO_FIELD
from pedgui.simulation.overrides import override
from pedgui.simulation.preparation import prepare
from pedgui.simulation.run import Run
from tests.drawings import off_the_floor, steps_taken
from tests.random_layouts import random_layout
from tests.samples import seeds


def check_run(layout, grid):
    preparation = prepare(override(layout, {"grid": grid}))
    run, clips = Run(preparation), []
    people = run.model.people
    first_cells = people.cell.copy()
    while run.status == "running":
        clips.append(run.step())
        held = people.cell[people.cell >= 0]
        cells, counts = np.unique(held, return_counts=True)
        for cell in cells[counts > 1]:  # one may squeeze past who has yet to start, or has no way
            sharing = people.cell == cell
            has_no_way = NO_FIELD in run.model._router.routes.field[sharing]
            assert sharing.sum() == 2
            assert has_no_way or cell in first_cells[sharing & (people.delay > 0)]
        assert clips[-1].tally.entered == len(held) + np.isfinite(people.left_at).sum()
    results = run.results()
    assert results.entered == results.exited + results.remaining
    assert not len(off_the_floor(layout, steps_taken(clips, run.grid.origin)))
    trapped = any("cannot reach" in warning for warning in results.warnings)
    assert results.status == "cleared" or (trapped and results.status == "stalled")
    np.testing.assert_equal(Run(preparation).finish().timeseries, results.timeseries)


@pytest.mark.parametrize("grid", ["square", "hex"])
@pytest.mark.parametrize("seed", [100 + seed for seed in seeds(12, also=[51])])
def test_nobody_is_lost_stuck_doubled_or_through_a_wall_and_a_seed_repeats(seed, grid):
    check_run(random_layout(seed), grid)
