"""Measuring in buildings, where positions jump from one part of the grid to another."""

import sqlite3
from contextlib import closing

import numpy as np
import pedpy
import pytest
import shapely
from shapely import box

from pedgui import Door, Escalator, InputError, Lift, Measure, Ramp, Simulation, Stair
from pedgui.export.floor import export_floor
from pedgui.export.report.bottlenecks import find_bottlenecks
from pedgui.export.trajectories import trajectory_writer
from pedgui.gui.study.choices import choices_by_subject
from pedgui.measure.recorder import Recorder
from pedgui.models.motion import Tracks
from pedgui.simulation.run import Run
from pedgui.study.design import Study, split_values
from tests.buildings import STOREY, between_halls, tower, turned, two_halls
from tests.drawings import line


def by_name(table, column):
    return dict(zip(table["name"], table[column].tolist(), strict=True))


def with_lift(layout):
    return layout.with_elements([Lift(name="Lift", level="L0", shape=box(12.2, 2.8, 13.4, 4.2))])


@pytest.mark.parametrize("grid", ["square", "hex"])
def test_the_quick_places_are_the_grids_own(grid):
    run = Run(turned(with_lift(tower(3, 1)), 0.4, 5e5, -3e6).with_settings(grid=grid))
    cells = run.recorder.space.cells
    exact = run.grid.to_space(run.grid.centres)
    assert np.abs(cells.points + np.append(run.grid.origin, 0) - exact).max() < 0.02
    floors = run.recorder.space.floor_of_cell
    assert (cells.on_floor == (floors >= 0)).all()
    assert (cells.level == floors)[floors >= 0].all()


@pytest.mark.parametrize("kind", [Stair, Ramp, Escalator])
@pytest.mark.parametrize("angle", [0, 2.5])
def test_a_lone_walker_goes_the_plans_distance_and_never_queues(kind, angle):
    layout = two_halls(between_halls(kind), speed=1.3, speed_sd=0)
    if kind is Ramp:
        layout = layout.changed(levels=[layout.levels[0], layout.levels[1].changed(elevation=0.5)])
    results = Simulation(turned(layout, angle)).run()
    assert results.people["distance_m"] == pytest.approx([10], abs=0.6)
    assert results.people["queued_s"] == pytest.approx([0], abs=0.5)
    # A second with a swerve in it can be a quarter faster. A jump between parts would be 20 m.
    assert np.nanmax(results.timeseries["mean_speed_m_s"]) < 1.8
    assert results.fundamental_diagram["speed_m_s"].max() < 1.8
    assert (results.doors["count"], results.doors["kind"]) == ([1], [kind.kind])


@pytest.mark.parametrize(("grid", "angle"), [("square", 0), ("square", 2.0), ("hex", 0.3)])
def test_lines_count_everyone_once_wherever_they_meet_a_stair(grid, angle):
    places = {"L1": (-0.2, 0, 0.2, 1.5), "L0": (4.5, 5.8, 6, 6.2)}
    lines = [
        Measure(name=f"{level} {x}", level=level, shape=line(x, -4, x, 4))
        for level in places
        for own in places.values()
        for x in own
    ]
    door = Door(name="Foot", level="L0", shape=line(6, -0.6, 6, 0.6))
    layout = two_halls(between_halls(), door, *lines, people=20)
    results = Simulation(turned(layout, angle), grid=grid).run()
    for name, count in by_name(results.measurements, "count").items():
        level, x = name.split()
        assert count == 20 * (float(x) in places[level]), name
    assert by_name(results.doors, "count") == {"Foot": 20, "Way": 20}


def test_a_towers_tables_tell_its_levels_apart():
    areas = [Measure(name=level, level=level, shape=box(-1, -1, 18, 9)) for level in ("L0", "L3")]
    far = [Measure(name="Far", level="L1", shape=line(90, 0, 90, 4))]
    simulation = Simulation(tower(4, 15).with_elements(areas + far))
    start = simulation.positions()
    assert sorted(set(zip(start["level"], start["z_m"], strict=True))) == [
        (f"L{n}", n * STOREY) for n in (1, 2, 3)
    ]
    assert start["x_m"].max() < 12 and start["y_m"].max() < 8
    seen = []
    while simulation.step():
        seen.append([(simulation.positions()["level"] == name).sum() for name in ("L0", "L3")])
    results = simulation.results()
    counts = results.measurements["count"].reshape(-1, 3)[: len(seen), :2]
    assert np.abs(counts - seen).max() <= 1  # someone on the exit is still in the area
    assert counts[0].tolist() == [0, 15]

    levels, doors = results.levels, results.doors
    assert levels["people_at_start"].tolist() == [0, 15, 15, 15]
    assert levels["cleared_s"][0] == pytest.approx(results.evacuation_time_s)
    assert (np.diff(levels["cleared_s"]) < 0).all()
    assert levels["occupants_left_s"][3] == levels["cleared_s"][3]
    assert 0 < levels["occupants_left_s"][1] < levels["cleared_s"][1]
    assert doors["count"].tolist() == [15, 15, 15, 45, 30, 15]
    assert doors["level"].tolist() == ["L1", "L2", "L3"] * 2
    assert doors["to_level"].tolist() == ["", "", "", "L0", "L1", "L2"]
    assert results.rooms["people_at_start"][results.rooms["level"] == "L2"].sum() == 15
    heatmap = results.heatmap
    assert heatmap["x_m"].max() < 17.3 and heatmap["z_m"].max() == 3 * STOREY
    spent = heatmap["mean_density_per_m2"] @ heatmap["area_m2"] * results.simulated_s
    assert spent == pytest.approx(results.people["travel_time_s"].sum(), rel=0.1)


def test_riding_a_lift_is_neither_walking_nor_queuing_nor_a_crowd():
    run = Run(with_lift(tower(2, 1)))
    recorder, (shaft,), opening = Recorder(run.model), run.grid.shafts, run.clip.motion
    recorder.add(opening, run.tally)
    heights = np.linspace(STOREY, 0, 21)
    positions = shaft.position(heights, np.zeros(1)).astype(np.float32)
    cells = np.full((21, 1), shaft.cells.start, opening.cells.dtype)
    positions[0], cells[0] = opening.positions[0], opening.cells[0]
    rest = opening.groups, np.zeros_like(opening.states), opening.exit_links
    for second in (0, 1):
        own = np.s_[10 * second : 10 * second + 11]
        recorder.add(Tracks(second, 0.1, opening.ids, positions[own], cells[own], *rest), run.tally)
    totals = recorder.walks.totals
    assert (totals.rode, totals.queued, totals.distance) == (pytest.approx([2]), [0], [0])
    assert by_name(recorder.doors.tables()[0], "count")["Lift"] == 1
    assert not recorder.maps.so_far()["peak_density_per_m2"][shaft.cells].any()
    assert recorder.space.locate(positions[[1, -1], 0]).level.tolist() == [1, 0]


def test_a_lift_counts_its_riders_and_their_wait_but_not_their_ride():
    lift = Lift(name="Lift", level="L0", shape=box(12.2, 2.8, 14.2, 4.4), capacity=4)
    layout = tower(3, 6)
    stairs = [stair.name for stair in layout.of(Stair)]
    doors = [
        Door(name=f"At {n}", level=f"L{n}", shape=line(12.5, 2.8, 13.7, 2.8)) for n in range(3)
    ]
    run = Run(layout.without_elements(stairs).with_elements([lift, *doors]))
    results = run.finish()
    assert find_bottlenecks(run, results.heatmap)[0].name.startswith("Lift 'Lift' on 'L")
    counts, last = by_name(results.doors, "count"), results.last_person
    assert [counts[name] for name in ("Lift", "At 0", "At 1", "At 2")] == [12, 12, 6, 6]
    assert by_name(results.doors, "max_wait_s")["Lift"] > lift.flight_time(STOREY)
    assert last["riding_s"] > lift.flight_time(STOREY) and last["walking_s"] < 25
    parts = ("arrival_s", "delay_s", "walking_s", "queuing_s", "staying_s", "riding_s")
    assert sum(last[key] for key in parts) == pytest.approx(results.evacuation_time_s)


def test_pedpy_reads_a_level_and_its_walkable_area(tmp_path):
    layout = turned(tower(3, 12), 0.5, 100, 50)
    run = Run(layout)
    with (
        trajectory_writer(tmp_path / "all.txt", run) as text,
        trajectory_writer(tmp_path / "all.sqlite", run) as database,
        trajectory_writer(tmp_path / "one.sqlite", run, "l1") as one,
    ):
        run.finish(lambda clip: [write(clip) for write in (text, database, one)])
    assert pedpy.load_trajectory(trajectory_file=tmp_path / "all.txt").data.id.nunique() == 24
    rows = np.loadtxt(tmp_path / "all.txt")
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    steps = np.diff(rows, axis=0)
    assert np.abs(steps[steps[:, 0] == 0, 2:]).max() < 1  # parts lie 20 m apart
    assert (rows[:, 4].min(), rows[:, 4].max()) == (0, 2 * STOREY)

    export_floor(layout, tmp_path / "floor.wkt", "L1")
    floor = shapely.from_wkt((tmp_path / "floor.wkt").read_text())
    assert floor.area == pytest.approx(12 * 8 + 5.3 * 2.8 - 7.6 * 1.2, abs=0.05)  # less the stair
    on_level = rows[rows[:, 4] == STOREY]
    assert shapely.contains_xy(floor.buffer(1e-3), *on_level[:, 2:4].T).all()
    for name in ("all.sqlite", "one.sqlite"):
        tracks = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=tmp_path / name)
        area = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=tmp_path / name)
        assert pedpy.is_trajectory_valid(traj_data=tracks, walkable_area=area)
    assert len(tracks.data) == pytest.approx(len(on_level), abs=3)
    with closing(sqlite3.connect(tmp_path / "all.sqlite")) as database:
        query = "SELECT DISTINCT level FROM trajectory_data WHERE pos_z = 3"
        assert database.execute(query).fetchall() == [("L1",)]
    with pytest.raises(InputError, match="No level is named 'Roof'"):
        export_floor(layout, tmp_path / "floor.wkt", "Roof")


def test_a_study_varies_the_values_that_its_dialog_offers_for_connectors():
    layout = with_lift(tower(3, 1)).with_elements([Stair(level="L1", shape=box(1, 1, 3, 3))])
    offered = choices_by_subject(layout)
    choices = [*offered["All stairs"], *offered["Lift 'Lift'"]]
    assert {"stairs.width", "stairs.riser", "Lift.capacity"} <= {it.key for it in choices}
    for choice in (it for it in choices if it.values):
        assert len(Study(layout, 1, [(choice.key, split_values(choice.values))]).variants) > 1
    varied = Study(layout, 1, [("stairs.width", ["1.1"])]).layout_of(1)
    assert [it.width for it in varied.of(Stair) if it.is_connector] == [1.1, 1.1]
