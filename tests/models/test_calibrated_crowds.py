"""How the crowds of `calibrated` queue, pass one another and stand."""

import numpy as np
import pytest
import shapely
from scipy.spatial import cKDTree
from shapely import box

from pedgui import Crowd, Door, Entrance, Exit, Obstacle, Room, Wall
from pedgui.grid.narrowings import find_narrowings
from pedgui.models.calibrated.fetching import _HUGE_CROWD
from pedgui.models.calibrated.lanes import fade, no_trails
from pedgui.simulation.overrides import model_parameters, override
from pedgui.validation.case import mean_time
from pedgui.validation.cases.calibrated.capacities import (
    full_corridor,
    opposing_rooms,
    queue_density,
    room_with_door,
)
from pedgui.validation.cases.calibrated.corridor_runs import RUNS, figures_of, layout_of
from pedgui.validation.cases.calibrated.gauges import Trace, steady_flow
from tests.drawings import hall, line, off_the_floor, office, placed, start, steps_taken

both_grids = pytest.mark.parametrize("grid", ["square", "hex"])
RUN = {run.name: run for run in RUNS}


def traced(layout, seed=1, **changes):
    return Trace.of(override(layout, changes), seed)


@both_grids
@pytest.mark.parametrize(("asked", "low", "high"), [(None, 2.4, 3.4), (6, 5.3, 6.5)])
def test_a_queue_stands_as_densely_as_asked_and_takes_the_same_time(grid, asked, low, high):
    trace = traced(room_with_door(160, 12, 0.8), grid=grid, queue_density=asked)
    assert low < queue_density(trace, 2.5) < high
    assert trace.results.evacuation_time_s == pytest.approx(160 / (1.3 * 0.8), rel=0.03)


def test_a_crowd_that_starts_denser_than_a_queue_moves_off():
    results = start(room_with_door(190, 6, 2)).finish()
    assert results.evacuation_time_s == pytest.approx(190 / 2.6, rel=0.03)


@pytest.mark.parametrize(("grid", "width"), [("square", 0.9), ("hex", 2), ("square", 4)])
def test_a_full_corridor_carries_the_same_a_metre_at_any_width(grid, width):
    flow = steady_flow(traced(full_corridor(width), grid=grid).passing(15))
    assert 1.15 < flow / width < 1.33


@pytest.mark.parametrize("angle", [0, 33])
@pytest.mark.parametrize("width", [9.9, 10.1, 25])
def test_a_wide_gap_is_found_with_its_width(width, angle):
    walls = [box(0, sign * width / 2, 0.2, sign * 45) for sign in (-1, 1)]
    floor = box(-70, -40, 70, 40).difference(shapely.union_all(walls))
    chords = find_narrowings(shapely.affinity.rotate(floor, angle))
    assert len(chords)
    assert np.linalg.norm(chords[:, 0] - chords[:, 1], axis=1) == pytest.approx(width, abs=0.01)


def test_a_crowd_walks_to_the_door_and_not_first_to_its_axis():
    elements = [
        Room(shape=box(-8, -8, 3, 8)),
        Wall(shape=line(0, -8, 0, 8)),
        Door(shape=line(0, -0.5, 0, 0.5)),
        Exit(shape=line(3, -8, 3, 8)),
        Crowd(shape=box(-8, 4, -5, 8), count=30),
    ]
    x, y = traced(placed(elements)).positions.T
    assert x[np.abs(y) < 1].min() > -4


@both_grids
@pytest.mark.parametrize(("side", "sign"), [("right", 1), ("left", -1)])
def test_two_way_streams_form_lanes_on_the_preferred_side(grid, side, sign):
    run, same_way, to_the_right = RUN["bo-360-090-090"], [], []
    for seed in range(6):
        trace = traced(layout_of(run), seed, grid=grid, preferred_side=side)
        same_way.append(figures_of(run, trace.times, trace.positions).same_way)
        x, y = trace.positions[1:].T
        heading = np.sign(trace.positions[1:, :, 1] - trace.positions[:-1, :, 1]).T
        to_the_right.append(np.nanmean((x * heading)[np.abs(y) < 3]))
    assert np.mean(same_way) > 0.7
    assert sign * np.mean(to_the_right) > 0.3


def test_no_preferred_side_can_be_set_by_its_name():
    layout = override(
        override(placed(hall()), {"preferred_side": "left"}), {"preferred_side": "none"}
    )
    assert model_parameters(layout).preferred_side == "none"


def test_trails_fade_alike_before_and_after_they_are_rescaled():
    trails = no_trails(1, "none")
    fade(trails, 395)
    trails.x[0] = trails.weight[0]
    fade(trails, 405)
    assert trails.x[0] / trails.weight[0] == pytest.approx(np.exp(-1), rel=1e-5)


@pytest.mark.parametrize("width", [0.6, 0.9])
def test_counterflow_in_a_narrow_corridor_belongs_to_the_drawing(width):
    times = [
        mean_time(placed(opposing_rooms(width).elements, angle).with_settings(grid=grid), 2)
        for grid, angle in (("square", 0), ("hex", 0), ("hex", 20))
    ]
    assert max(times) / min(times) < 1.1


@both_grids
@pytest.mark.parametrize("placing", [(0, 0, 0), (0, 0, 0.13), (30, 0, 0)])
def test_someone_who_waits_in_an_aisle_lets_others_by_and_stays_put(grid, placing):
    elements = [
        Room(shape=box(0, 0, 20, 0.5)),
        Exit(shape=line(20, 0, 20, 0.5)),
        Crowd(shape=box(0, 0, 6, 0.5), count=5, speed=1.3, speed_sd=0),
        Crowd(shape=box(10, 0, 10.6, 0.5), count=1, delay=40),
    ]
    trace = traced(placed(elements, *placing), grid=grid)
    left = trace.results.people["exit_time_s"]
    assert left[:5].max() < 26
    assert 46 < left[5] < 50
    assert np.ptp(trace.positions[trace.times <= 40, 5], axis=0).max() == 0


@both_grids
def test_a_crowd_that_waits_before_the_exit_holds_nobody_for_long(grid):
    late = Crowd(name="Late", shape=box(4.8, 1.5, 6, 4.5), density=5, delay=100)
    people = start(placed([*hall(10), late], 10), grid=grid).finish().people
    assert people["exit_time_s"][people["source"] == "People"].max() < 40
    assert people["exit_time_s"][people["source"] == "Late"].min() > 100


@both_grids
def test_lone_walkers_keep_off_the_wall_that_they_start_at(grid):
    entrance = Entrance(shape=line(0, 0, 0, 0.5), rate=0.5, count=20)
    elements = [Room(shape=box(0, 0, 20, 4)), Exit(shape=line(20, 0, 20, 4)), entrance]
    x, y = traced(placed(elements), grid=grid).positions.T
    assert np.mean(y[x > 5] < 0.4) < 0.05


def test_lone_walkers_spread_over_a_row_of_gates():
    posts = [Obstacle(shape=box(11.4, y - 0.2, 12.6, y + 0.2)) for y in range(8)]
    entrance = Entrance(shape=line(0, 3.1, 0, 3.9), rate=0.4, count=60)
    elements = [Room(shape=box(0, 0, 16, 7)), Exit(shape=line(16, 0, 16, 7)), entrance, *posts]
    x, y = traced(placed(elements)).positions.T
    gates = np.bincount(y[np.arange(60), (x > 12).argmax(axis=1)].astype(int))
    assert gates.max() < 40
    assert np.sum(gates >= 5) >= 3


@pytest.mark.parametrize("width", [0.8, 2.0])
def test_sfpe_matches_the_hand_calculation(width):
    results = start(room_with_door(80, 8, width), calibration="sfpe").finish()
    assert results.evacuation_time_s == pytest.approx(80 / 1.3 / (width - 0.3), rel=0.05)
    assert results.people["free_speed_m_s"] == pytest.approx(1.19, abs=0.01)


@both_grids
def test_a_queues_bodies_stand_off_the_lattice_and_clear_of_walls_and_one_another(grid):
    run, clips = start(room_with_door(150, 12, 1), grid=grid, duration=60), []
    run.finish(clips.append)
    apart, off_centre, to_wall = [], [], []
    for tracks in (clip.motion for clip in clips[15:]):
        inside = (tracks.cells[-1] >= 0) & (tracks.exit_links < 0)
        points, cells = tracks.positions[-1, inside], tracks.cells[-1, inside]
        apart += cKDTree(points).query(points, 2)[0][:, 1].tolist()
        off_centre += np.linalg.norm(points - run.grid.centres[cells], axis=1).tolist()
        to_wall += shapely.distance(
            run.grid.walkable_area.boundary, shapely.points(points)
        ).tolist()
    assert np.mean(np.less(apart, 0.25)) < 0.025
    assert np.median(off_centre) > 0.1
    assert np.mean(np.less(to_wall, 0.17)) < 0.01


@pytest.mark.parametrize("seed", range(6))
def test_no_step_leaves_the_floor_among_furniture(seed):
    rng = np.random.default_rng(seed)
    corners = rng.uniform((0.5, 3), (11, 5), (7, 2))
    desks = [Obstacle(shape=box(*at, *at + rng.uniform(0.05, 0.6, 2))) for at in corners]
    layout = placed([*office(60), *desks], *rng.uniform(0, 90, 3))
    grid, size = ("square", "hex")[seed % 2], (0.4, 0.3, 0.6)[seed % 3]
    run, clips = start(layout, grid=grid, cell_size=size, duration=30), []
    run.finish(clips.append)
    assert not len(off_the_floor(layout, steps_taken(clips, run.grid.origin)))


def test_a_crowd_so_large_that_all_in_sight_is_fetched_leaves_at_the_exits_flow():
    floor = box(0, 0, 110, 100)
    crowd = Crowd(shape=floor, count=_HUGE_CROWD + 1)
    elements = [Room(shape=floor), Exit(shape=line(0, 48, 0, 52)), crowd]
    results = start(placed(elements), duration=6).finish()
    assert results.exited == pytest.approx(6 * 4 * 1.3, abs=4)
    assert results.exited + results.remaining == crowd.count
