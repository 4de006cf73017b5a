import numpy as np
import pytest
import shapely
from shapely import box

from pedgui import Crowd, Door, Exit, Layout, Measure, Room, Stair, Wall, load_layout
from pedgui.base.reference import weidmann_speed
from pedgui.layout.shapes import parts, segments
from tests.drawings import hall, line, off_the_floor, placed, start, steps_taken

both_grids = pytest.mark.parametrize("grid", ["square", "hex"])


def corridor(length, width):
    return [
        Room(shape=box(0, 0, length, width)),
        Exit(name="East", shape=line(length, 0, length, width)),
    ]


def two_rooms(**door):
    return [
        *corridor(14, 10),
        Wall(shape=line(6, 0, 6, 10)),
        Door(name="Near", shape=line(6, 1, 6, 2), **door),
        Crowd(shape=box(3, 0, 5.5, 3), count=12),
    ]


@pytest.mark.parametrize("width", [0.7, 0.9, 1.3])
def test_the_flow_through_a_plain_gap_belongs_to_the_drawing(width):
    elements = [
        *corridor(14, 10),
        Wall(shape=line(10, 0, 10, 5 - width / 2)),
        Wall(shape=line(10, 10, 10, 5 + width / 2)),
        Crowd(shape=box(0, 0, 10, 10), count=150),
    ]
    runs = [
        start(placed(elements, *placing), grid=grid).finish()
        for grid in ("square", "hex")
        for placing in ((0, 0, 0), (0, 0.2, 0.13), (22, 0.1, 0), (45, 0, 0.3))
    ]
    times = [results.evacuation_time_s for results in runs]
    assert max(times) / min(times) < 1.05
    flows = [results.exit_table["flow_per_s"][0] for results in runs]
    assert flows == pytest.approx([1.3 * width] * len(runs), rel=0.05)


def test_the_experiment_calibration_passes_19_people_a_metre_and_second():
    results = start(load_layout("one-door"), calibration="experiment").finish()
    assert results.exit_table["specific_flow_per_m_s"][0] == pytest.approx(1.9, rel=0.03)


@both_grids
@pytest.mark.parametrize(("angle", "speed"), [(0, 1.33), (22.5, 0.6), (45, 1.33), (10, 5.0)])
def test_a_lone_walker_keeps_the_set_speed_at_any_angle(grid, angle, speed):
    walker = Crowd(shape=box(0.9, 0.9, 1.1, 1.1), count=1, speed=speed, speed_sd=0)
    results = start(placed([*corridor(41, 2), walker], angle), grid=grid).finish()
    assert results.evacuation_time_s == pytest.approx(40 / speed, rel=0.02)


@both_grids
def test_a_stream_at_an_angle_to_the_lattice_does_not_drift_to_one_wall(grid):
    elements = [*corridor(40, 10), Crowd(shape=box(0, 3, 15, 7), count=40)]
    turn, across = np.radians(17), []
    for seed in range(8):
        run = start(placed(elements, 17), grid=grid, queue_avoidance=0, duration=15, seed=seed)
        run.finish()
        across.append(run.clip.motion.positions[-1] @ (-np.sin(turn), np.cos(turn)))
    assert np.nanmean(across) == pytest.approx(5, abs=0.6)


@both_grids
@pytest.mark.parametrize("density", [1, 2, 4])
def test_speed_follows_weidmanns_curve(grid, density):
    floor = box(0, 0, 16, 6)
    elements = [*corridor(16, 6), Crowd(shape=floor, density=density), Measure(shape=floor)]
    measured = start(placed(elements), grid=grid, periodic=True, duration=40).finish().measurements
    assert measured["density_per_m2"] == pytest.approx(density)
    assert measured["speed_m_s"][10:].mean() == pytest.approx(weidmann_speed(density), abs=0.08)


def test_nobody_moves_before_the_delay_and_a_long_delay_is_no_stall():
    elements = hall(8)
    elements[2] = elements[2].changed(delay="uniform(70, 200)")
    run, first_move = start(placed(elements)), {}
    while run.status == "running":
        tracks = run.step().motion
        for frame, column in np.argwhere(np.abs(np.diff(tracks.positions, axis=0)).sum(axis=2) > 0):
            first_move.setdefault(tracks.ids[column], tracks.start + (frame + 1) * tracks.dt)
    people = run.results().people
    late = [first_move[person] for person in people["id"]] - people["delay_s"]
    assert run.status == "cleared"
    assert 0 < late.min() <= late.max() < 0.35


def test_a_queue_sends_people_to_a_second_exit():
    elements = [
        Room(shape=box(0, 0, 20, 10)),
        Exit(name="Near", shape=line(0, 4.5, 0, 5.5)),
        Exit(name="Far", shape=line(20, 4.5, 20, 5.5)),
        Crowd(shape=box(0, 0, 7, 10), count=200),
    ]
    shortest = start(placed(elements), queue_avoidance=0).finish()
    avoiding = [start(placed(elements), seed=seed).finish() for seed in range(1, 7)]
    assert shortest.exits == {"Near": 200, "Far": 0}
    assert 60 < np.mean([results.exits["Far"] for results in avoiding]) < 100
    assert max(it.evacuation_time_s for it in avoiding) < 0.65 * shortest.evacuation_time_s


def test_a_crowded_corridor_carries_the_same_along_a_hex_grids_rows_as_on_squares():
    layout = placed(
        [
            Room(shape=shapely.union(box(-6, -3, 0, 5), box(0, 0, 17, 2))),
            Exit(shape=line(17, 0, 17, 2)),
            Crowd(shape=box(-6, -3, 0, 5), count=150),
        ]
    )
    square, hexagons = (
        np.mean([start(layout, grid=grid, seed=n).finish().evacuation_time_s for n in range(6)])
        for grid in ("square", "hex")
    )
    assert hexagons == pytest.approx(square, rel=0.05)


@both_grids
@pytest.mark.parametrize("width", [0.5, 2.0])
def test_opposing_crowds_pass_each_other_in_a_corridor(grid, width):
    floor = shapely.union_all([box(0, 0, 5, 5), box(4, 2, 11, 2 + width), box(10, 0, 15, 5)])
    elements = [
        Room(shape=floor),
        Exit(name="West", shape=line(0, 0, 0, 5)),
        Exit(name="East", shape=line(15, 0, 15, 5)),
        Crowd(shape=box(0, 0, 5, 5), count=50, exits=["East"]),
        Crowd(shape=box(10, 0, 15, 5), count=50, exits=["West"]),
    ]
    results = start(placed(elements, 15), grid=grid).finish()
    assert results.exits == {"West": 50, "East": 50}
    assert 1 < results.evacuation_time_s / (100 / (1.3 * width)) < 3


@pytest.mark.parametrize(("up", "speed"), [(0, 0.5), (180, 0.65)])
def test_a_stair_is_slower_up_than_down(up, speed):
    walker = Crowd(shape=box(0.9, 0.9, 1.1, 1.1), count=1, speed_sd=0)
    elements = [*corridor(14, 2), walker, Stair(shape=box(2, 0, 12, 2), up=up)]
    time = start(placed(elements)).finish().evacuation_time_s
    assert time == pytest.approx(3 / 1.34 + 10 / speed, rel=0.03)


@pytest.mark.parametrize(("up", "flow"), [(0, 0.88), (180, 1.1)])
def test_a_stair_has_its_own_capacity(up, flow):
    crowd = Crowd(shape=box(0, 0, 20, 2), count=120)
    elements = [*corridor(30, 2), crowd, Stair(shape=box(20, 0, 26, 2), up=up)]
    measured = start(placed(elements)).finish().exit_table["specific_flow_per_m_s"][0]
    assert measured == pytest.approx(flow, rel=0.06)


@pytest.mark.parametrize(("rule", "soonest", "latest"), [("wait", 100, 125), ("reroute", 0, 40)])
def test_people_wait_at_a_shut_door_or_go_round(rule, soonest, latest):
    elements = [*two_rooms(opens_at=100, when_closed=rule), Door(shape=line(6, 8, 6, 9))]
    people = start(placed(elements)).finish().people
    assert soonest < people["exit_time_s"].min() <= people["exit_time_s"].max() < latest


@both_grids
def test_a_queue_does_not_drive_off_those_who_wait_and_nobody_else_joins_them(grid):
    layout = Layout(
        elements=[
            *corridor(20, 10),
            Exit(name="West", shape=line(0, 4.5, 0, 5.5), opens_at=60, when_closed="wait"),
            Crowd(name="Near", shape=box(0, 0, 8, 10), count=200),
            Crowd(name="Far", shape=box(12, 0, 20, 10), count=200),
        ]
    ).with_changed("East", width=1)
    run, clips = start(layout, grid=grid, duration=59), []
    results = run.finish(clips.append)
    assert 70 < results.exited < 80
    assert set(results.people["source"][results.people["exit_time_s"] > 0]) == {"Far"}
    assert abs(steps_taken(clips, run.grid.origin)[..., 0] - 10).min() > 0.5


@both_grids
def test_nobody_leaves_long_after_an_exit_has_shut(grid):
    layout = placed(hall(120)).with_changed("East", closes_at=20)
    assert 19 < np.nanmax(start(layout, grid=grid).finish().people["exit_time_s"]) < 20.8


def test_people_with_no_other_way_wait_for_a_door_that_opens_again():
    results = start(placed(two_rooms(closes_at=3, opens_at=200))).finish()
    assert results.status == "cleared"
    assert 0 < results.timeseries["exited"][199] < 6


@pytest.mark.parametrize("angle", [0, 40])
def test_a_door_drawn_on_an_exit_shuts_it(angle):
    elements = [*hall(10), Door(shape=hall()[1].shape, opens_at=50)]
    results = start(placed(elements, angle)).finish()
    assert (results.status, results.warnings) == ("cleared", ())
    assert results.people["exit_time_s"].min() > 50


def test_a_door_that_shuts_for_good_stalls_the_run():
    assert start(placed(two_rooms(closes_at=3))).finish().status == "stalled"


@both_grids
@pytest.mark.parametrize("plan", ["BUW", "arena", "Aufbau_Alter_Markt"])
def test_real_floors_empty_and_nobody_leaves_the_floor(shared, plan, grid):
    text = (shared / "plans" / "wkt" / f"{plan}.wkt").read_text()
    floor = max(parts(shapely.from_wkt(text), "Polygon"), key=lambda part: part.area)
    side = max(shapely.linestrings(segments(shapely.Polygon(floor.exterior))), key=shapely.length)
    layout = Layout(
        elements=[Room(shape=floor), Exit(shape=side, width=2), Crowd(shape=floor, count=200)]
    )
    run, clips = start(layout, grid=grid), []
    results = run.finish(clips.append)
    assert (results.status, results.exited) == ("cleared", 200)
    assert not len(off_the_floor(layout, steps_taken(clips, run.grid.origin).round(4)))
