import threading

import numpy as np
import pytest
import shapely

import pedgui
from pedgui import InputError, Simulation, Zone, load_layout
from pedgui.base.cores import cores
from pedgui.simulation.run import Run


def test_every_public_name_exists():
    assert all(getattr(pedgui, name) for name in pedgui.__all__)


def test_stepping_gives_what_running_gives():
    layout = load_layout("one-door")
    stepped = Simulation(layout, seed=4)
    assert len(stepped.positions()["id"]) == 150
    while stepped.step():
        assert len(stepped.positions()["id"]) == stepped.results().remaining
    np.testing.assert_equal(stepped.results().people, Simulation(layout, seed=4).run().people)
    assert stepped.results().people["exit_time_s"].max() == stepped.results().evacuation_time_s


def test_another_seed_gives_another_run():
    first, second = (Simulation(load_layout("one-door"), seed=seed).run() for seed in (1, 2))
    assert (first.people["exit_time_s"] != second.people["exit_time_s"]).any()


def test_changes_reach_elements_and_parameters_and_the_layout_as_run():
    changes = {"east.Width": "2", "Audience.density": 1, "calibration": "Experiment"}
    results = Simulation(load_layout("one-door"), changes=changes, duration=2.5).run()
    assert (results.status, results.simulated_s, results.entered) == ("time_limit", 2.5, 80)
    assert results.layout.element("East").shape.bounds == pytest.approx((10, 4, 10, 6))
    assert results.layout.simulation.parameters == {"calibration": "experiment"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"calibraton": "design"}, "Did you mean 'calibration'"),
        ({"Eest.width": 1}, "Did you mean 'East'"),
        ({"East.width": "nan"}, "finite"),
        ({"Audience.count": -3}, "Allowed: 0 to"),
        ({"Audience.exits": "West"}, "No exit is named 'West'"),
        ({"model": "calibrate"}, "Did you mean 'calibrated'"),
    ],
)
def test_a_bad_change_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        Simulation(load_layout("one-door"), changes=changes)


def test_measuring_on_a_second_thread_changes_no_result(monkeypatch):
    monkeypatch.setattr("pedgui.simulation.run._WORTH_A_THREAD", 500)
    monkeypatch.setattr("pedgui.simulation.run.most_threads", lambda: 2)
    layout = load_layout("festival-ground").with_elements(
        [Zone(shape=shapely.box(20, 10, 70, 30), speed_factor=0.5, start=4, end=9)]
    )
    at_once, in_turns = (Simulation(layout, duration=15) for _ in range(2))
    while in_turns.step():
        pass
    first, second = at_once.run(), in_turns.results()
    assert first.entered > 2000
    for table in ("timeseries", "people", "heatmap", "fundamental_diagram"):
        np.testing.assert_equal(getattr(first, table), getattr(second, table))


@pytest.mark.parametrize("limit", ["", "1"])
def test_one_thread_measures_a_large_crowd_unless_the_cores_are_shared(limit, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", limit)
    run, threads = Run(load_layout("festival-ground").with_settings(duration=4)), set()
    add = run.recorder.add
    run.recorder.add = lambda *batch: threads.add(threading.current_thread()) or add(*batch)
    run.finish()
    (measuring,) = threads
    assert (measuring is threading.current_thread()) == (limit == "1" or cores() == 1)
