import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import brentq
from shapely import Point, box

from pedgui import Crowd, Door, Entrance, Exit, Incident, Measure, Room, Wall, check
from pedgui.measure.lanes import find_lanes
from pedgui.models.continuum import model
from pedgui.simulation.overrides import override
from pedgui.simulation.run import Run
from pedgui.validation.case import example
from tests.drawings import hall, line, office, placed, start

CAPACITY = 1.034 * math.exp(-0.5) / math.sqrt(0.15)


def run_of(elements, *placing, **changes):
    return start(placed(elements, *placing), model="continuum", **changes)


def corridor(east, west):
    floor = box(0, 0, 12, 4)
    return [
        Room(shape=floor),
        Exit(name="East", shape=line(12, 0, 12, 4)),
        Exit(name="West", shape=line(0, 0, 0, 4)),
        Crowd(shape=floor, density=east, exits=["East"]),
        Crowd(shape=floor, density=west, exits=["West"]),
        Measure(shape=floor),
    ]


@pytest.mark.parametrize("angle", [0, 25])
def test_each_group_is_slowed_by_the_density_of_the_other(angle):
    run = run_of(corridor(2, 0.5), angle, periodic=True, noise=0, beta=0.1)
    speeds = np.linalg.norm(run.step().velocities, axis=1).reshape(2, -1)
    free = 1.034 * math.exp(-0.075 * 2.5**2)
    np.testing.assert_allclose(speeds[0], free * math.exp(-0.1 * 2 * 0.5**2), rtol=1e-4)
    np.testing.assert_allclose(speeds[1], free * math.exp(-0.1 * 2 * 2**2), rtol=1e-4)


def test_a_released_queue_approaches_the_exact_fan_as_the_mesh_is_refined():
    def exact(wave_speed):
        def excess(density):
            return 1.034 * (1 - 0.15 * density**2) * math.exp(-0.075 * density**2) - wave_speed

        return 4.0 if excess(4) > 0 else 0.0 if excess(0) < 0 else brentq(excess, 0, 4)

    queue = [Room(shape=box(0, 0, 40, 1.6)), Exit(shape=line(40, 0, 40, 1.6))]
    errors = []
    for size in (0.4, 0.1):
        run = run_of([*queue, Crowd(shape=box(0, 0, 20, 1.6), density=4)], cell_size=size)
        while run.time < 12:
            run.step()
        x, y = run.grid.centres.T
        fan = (x > 12) & (y < size)
        expected = [exact((place - 20) / run.time) for place in x[fan]]
        errors.append(np.abs((run.model.content[0] / run.grid.areas)[fan] - expected).mean())
    assert errors[0] < 0.06
    assert errors[1] < errors[0] / 2


@pytest.mark.parametrize("placing", [(0, 0, 0), (0, 0.13, 0.21), (23, 0.3, 0.1), (45, 0.1, 0)])
def test_a_door_passes_the_capacity_of_its_true_width_wherever_the_mesh_falls(placing):
    two_rooms = [
        Room(shape=box(0, 0, 10, 6)),
        Wall(shape=line(6, 0, 6, 6), thickness=0),
        Door(shape=line(6, 2, 6, 2.9)),
        Exit(shape=line(10, 0, 10, 6)),
        Crowd(shape=box(0, 0, 6, 6), count=80),
    ]
    flow = run_of(two_rooms, *placing).finish().exit_table["flow_per_s"][0]
    assert flow == pytest.approx(0.9 * CAPACITY, rel=0.02)


def test_two_groups_share_the_capacity_of_one_exit():
    room, east, crowd = hall(40)
    remote = [Room(shape=box(20, 0, 22, 2)), Exit(name="Remote", shape=line(22, 0, 22, 2))]
    results = run_of(
        [room, east, *remote, crowd, crowd.changed(name="More", exits=["East"])]
    ).finish()
    assert results.exit_table["flow_per_s"][0] == pytest.approx(1.2 * CAPACITY, rel=0.03)


def test_the_flows_account_for_every_change_and_no_density_is_negative():
    run = run_of([*office(150), Incident(shape=Point(6, 4), start=3, end=20)], 31)
    grid = run.grid
    while run.status == "running":
        flows = run.step().motion
        change = -flows.sent[0].sum(axis=1)
        np.add.at(change, grid.neighbours, flows.sent[0])
        np.subtract.at(change, grid.exit_links.cell, flows.left[0])
        np.testing.assert_allclose(flows.before[0] + change, flows.after[0], atol=1e-12)
        assert min(flows.after.min(), flows.sent.min()) >= 0
        assert (flows.after[0] / grid.areas).max() < 7.5
    assert run.status == "cleared"


def test_a_crowd_waits_while_an_incident_blocks_its_way():
    street = [
        Room(shape=box(0, 0, 14, 3)),
        Exit(shape=line(14, 0, 14, 3)),
        Incident(shape=Point(8, 1.5), radius=2, end=90),
        Crowd(shape=box(0, 0, 5, 3), count=40),
    ]
    results = run_of(street).finish()
    assert results.timeseries["exited"][90] == 0
    assert results.status == "cleared"


def test_an_entrance_passes_no_more_than_the_capacity_of_its_width():
    wide_open = [Room(shape=box(0, 0, 6, 6)), Exit(shape=line(6, 0, 6, 6))]
    results = run_of([*wide_open, Entrance(shape=line(0, 2, 0, 3), rate=9)], duration=30).finish()
    assert results.entered == pytest.approx(30 * CAPACITY, rel=0.05)


def test_counterflow_forms_lanes_only_if_groups_slow_each_other():
    counts = []
    for beta in (0.019, 0):
        run = Run(example("continuum-lanes", {"beta": beta, "cell_size": 1, "duration": 150}))
        run.finish()
        counts.append(find_lanes(run.grid, run.clip.motion).count)
    assert counts[0] >= 6
    assert counts[1] == 0


def test_threads_change_nothing_even_with_two_runs_at_once(monkeypatch):
    def content(run):
        run.finish()
        return run.model.content

    alone = content(run_of(corridor(1, 1), periodic=True, duration=20))
    monkeypatch.setattr(model, "_CELLS_FOR_THREADS", 0)
    monkeypatch.setattr(model, "most_threads", lambda: 2)
    runs = [run_of(corridor(1, 1), periodic=True, duration=20) for _ in range(2)]
    with ThreadPoolExecutor(2) as pool:
        for threaded in pool.map(content, runs):
            np.testing.assert_array_equal(threaded, alone)


def test_a_coarse_mesh_and_groups_in_narrow_openings_are_named_before_the_run():
    def messages(elements, **changes):
        layout = override(placed(elements), {"model": "continuum", **changes})
        return " ".join(problem.message for problem in check(layout))

    assert not messages(corridor(1, 1)) + messages(office())
    assert "wider than the narrowest opening (0.90 m)" in messages(office(), cell_size=1.5)
    assert "less distinct lanes" in messages(corridor(1, 1), cell_size=1)
    assert "may lock" in messages(corridor(1, 1), **{"East.width": 1})


def test_a_ramp_raises_the_rate_evenly_and_leaves_nobody_out():
    entrance = Entrance(shape=line(0, 0, 0, 6), rate=2, start=5, count=40)
    results = run_of([*hall()[:2], entrance], ramp=10).finish()
    assert results.timeseries["entered"][[5, 10, 15, 20]] == pytest.approx(
        [0, 2.5, 10, 20], abs=0.05
    )
    assert (results.status, results.exited) == ("cleared", 40)
