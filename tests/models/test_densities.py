"""The book-keeping of density models, seen through the cell transmission model."""

import numpy as np
import pytest
from shapely import Point, box

from pedgui import Crowd, Entrance, Exit, Incident, Room
from pedgui.models.densities import pour
from tests.drawings import hall, line, placed, start

PHYSICAL = {"model": "cell-transmission", "scaling": "physical"}


def test_what_one_has_no_room_for_is_poured_to_the_others():
    weights, room = np.array([1.0, 1, 2, 4]), np.array([0, 1.0, 10, 10])
    assert pour(7, weights, room) == pytest.approx([0, 1, 2, 4])
    assert pour(17, weights, room) == pytest.approx([0, 1, 6, 10])
    assert pour(50, weights, room) == pytest.approx(room)


@pytest.mark.parametrize("angle", [0, 17, 45])
def test_crowds_at_jam_density_start_whole_and_overfill_no_cell(angle):
    crowds = [
        Crowd(shape=box(1, 1, 4.1, 4.1), count=51),
        Crowd(shape=box(4.1, 1, 4.6, 9), count=21, exits=["East"]),
    ]
    west = Exit(shape=line(0, 0, 0, 2))
    model = start(placed([*hall(size=10)[:2], west, *crowds], angle), **PHYSICAL).model
    assert model.content.sum(axis=1) == pytest.approx([51, 21])
    assert (model.content.sum(axis=0) <= model.capacity + 1e-9).all()


def test_a_run_waits_for_the_whole_of_its_last_slow_arrival():
    entrance = Entrance(shape=line(0, 2, 0, 4), rate=0.02, count=2)
    results = start(placed([*hall()[:2], entrance]), **PHYSICAL).finish()
    assert (results.status, results.entered, results.exited) == ("cleared", 2, 2)
    assert 75 < results.evacuation_time_s < 85


def test_arrivals_wait_outside_while_an_incident_covers_their_entrance():
    street = [
        Room(shape=box(0, 0, 12, 4)),
        Exit(shape=line(12, 0, 12, 4)),
        Entrance(shape=line(0, 1, 0, 3), rate=1, count=20),
        Incident(shape=Point(0, 2), radius=3, view_radius=4, end=30),
    ]
    results = start(placed(street), **PHYSICAL).finish()
    assert (results.timeseries["entered"][28], results.timeseries["waiting"][28]) == (0, 20)
    assert (results.status, results.exited) == ("cleared", 20)


def test_the_moves_of_a_clip_account_for_every_change_of_content():
    run = start(placed(hall(60), 25), side=0.4, **PHYSICAL)
    for flows in (run.step().motion for _ in range(5)):
        grid, linked = run.grid, run.grid.neighbours >= 0
        change = np.bincount(grid.neighbours[linked], flows.sent[0][linked], grid.count)
        change -= flows.sent[0].sum(axis=1)
        change -= np.bincount(grid.exit_links.cell, flows.left[0], grid.count)
        assert flows.after[0] - flows.before[0] == pytest.approx(change, abs=1e-9)
