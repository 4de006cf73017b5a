import math

import numpy as np
import pytest
from shapely import LineString, box

from pedgui import (
    Crowd,
    Door,
    Escalator,
    Exit,
    Incident,
    InputError,
    Layout,
    Level,
    Lift,
    Ramp,
    Room,
    Stair,
    Wall,
    check,
)
from pedgui.layout.stair_forms import stair_of_form
from pedgui.validation.case import mean_time
from tests.buildings import between_halls, levels, tower, turned, two_halls
from tests.drawings import line, start

both_grids = pytest.mark.parametrize("grid", ["square", "hex"])
ALONE = {"speed": 1.34, "speed_sd": 0}


def messages(layout):
    return " ".join(problem.message for problem in check(layout))


def with_lift(storeys=3, people=10, stairs=True, **crowd):
    layout = tower(storeys, people)
    elements = [
        element.changed(**crowd) if isinstance(element, Crowd) else element
        for element in layout.elements
        if stairs or not isinstance(element, Stair)
    ]
    lobby = [
        Room(level="L0", shape=box(0, 3, 12, 8)),
        Exit(name="Lobby", level="L0", shape=line(0, 4, 0, 6)),
    ]
    return layout.changed(
        elements=[*elements, *lobby, Lift(name="Lift", shape=box(5, 8, 7, 10), capacity=6)]
    )


@both_grids
@pytest.mark.parametrize(("upper", "lower", "share"), [("L1", "L0", 1), ("L0", "L1", 0.8)])
def test_a_lone_walker_takes_sfpes_time_on_a_stair(grid, upper, lower, share):
    layout = two_halls(between_halls(Stair, upper, lower), upper=upper, lower=lower, **ALONE)
    along_slope = math.hypot(17 * 0.28, 3) + 6 - 17 * 0.28
    expected = 4 / 1.34 + along_slope / (share * 1.08 * (1 - 0.266 * 0.54))
    assert start(turned(layout, 25), grid=grid).finish().evacuation_time_s == pytest.approx(
        expected, rel=0.06
    )


@pytest.mark.parametrize(
    ("width", "riser", "tread", "specific"),
    [
        (1.0, 0.178, 0.28, 1.01),
        (1.1, 0.178, 0.28, 1.01),
        (1.5, 0.19, 0.254, 0.94),
        (1.5, 0.165, 0.33, 1.16),
    ],
)
def test_a_stairs_flow_follows_its_effective_width_and_its_steps(width, riser, tread, specific):
    layout = two_halls(between_halls(width=width, riser=riser, tread=tread), people=120)
    assert start(layout).finish().exit_table["flow_per_s"][0] == pytest.approx(
        specific * (width - 0.3), rel=0.05
    )


@pytest.mark.parametrize("form", ["straight", "L-shaped", "U-shaped", "winding", "spiral"])
def test_everyone_gets_down_stacked_stairs_of_any_form_without_a_jump(form):
    elements = [Exit(level="L0", shape=line(-6, -1, -6, 1))]
    for number in range(3):
        level, floor = f"L{number}", box(-6, -4, 9, 8)
        elements += [Room(level=level, shape=floor), Crowd(level=level, shape=floor, count=15)]
        elements += [stair_of_form(form, 3, level=level, to_level=f"L{number - 1}")] * bool(number)
    run = start(
        turned(Layout(levels=levels(3), elements=elements), 33, 5e5, 4e6),
        grid=("square", "hex")[len(form) % 2],
    )
    clips = []
    results = run.finish(clips.append)
    assert (results.status, results.exited, results.warnings) == ("cleared", 45, ())
    for clip in clips:
        moves = np.diff(run.grid.to_space(clip.motion.positions), axis=0)
        assert np.nanmax(np.linalg.norm(moves, axis=2), initial=0) < 1.0
        assert (
            clip.motion.ids.size >= 45 - results.timeseries["exited"][math.ceil(clip.motion.start)]
        )


@both_grids
@pytest.mark.parametrize("angle", [0, 30])
def test_a_floor_and_the_stair_from_above_merge_about_evenly(grid, angle):
    people = start(turned(tower(3, 120), angle), grid=grid).finish().people
    middle = np.argsort(people["exit_time_s"])[25:145]
    assert np.mean(people["source"][middle] == "On L1") == pytest.approx(0.5, abs=0.12)


def test_a_queue_sends_people_to_a_second_stair():
    far = Stair(name="Far", level="L1", to_level="L0", shape=line(0, 3.3, 6, 3.3))
    crowd = {"people": 100}
    one, two = (
        start(
            two_halls(*stairs, **crowd).with_changed("People", shape=box(-8, -4, 0, 0.5))
        ).finish()
        for stairs in ([between_halls()], [between_halls(), far])
    )
    assert two.evacuation_time_s < 0.65 * one.evacuation_time_s


@both_grids
def test_two_crowds_pass_each_other_on_a_stair_and_share_its_flow(grid):
    layout = two_halls(between_halls(), people=30, exits=["Out"]).with_elements(
        [
            Exit(name="Top", level="L1", shape=line(-8, -4, -8, 4)),
            Crowd(level="L0", shape=box(6, -4, 9, 4), count=30, exits=["Top"]),
        ]
    )
    results = start(layout, grid=grid).finish()
    assert results.exits == {"Out": 30, "Top": 30}
    assert 1 < results.evacuation_time_s / (30 / 0.91 + 30 / 0.73) < 2


def test_an_escalator_goes_one_way_until_it_stops():
    against = Escalator(name="Way", level="L0", to_level="L1", shape=line(6, 0, 0, 0))
    assert "barred by the one-way Escalator 'Way'" in messages(two_halls(against))
    results = start(two_halls(against.changed(stops_at=100))).finish()
    assert 105 < results.evacuation_time_s < 120


def test_a_wheelchair_takes_the_ramp_and_is_named_where_there_is_none():
    stair = two_halls(between_halls(), profile="wheelchair").changed(levels=levels(2, 0.5))
    assert "(wheelchair) cannot reach an exit from" in messages(stair)
    assert "on level 'L1'" in messages(stair)
    ramp = Ramp(name="Ramp", level="L1", to_level="L0", shape=line(0, 3, 6, 3))
    walk = math.hypot(1, 2.6) + 3
    assert start(stair.with_elements([ramp])).finish().evacuation_time_s == pytest.approx(
        walk / 0.8 + 6 / 0.4, rel=0.08
    )


@both_grids
def test_a_lift_serves_several_levels_within_its_capacity(grid):
    run, clips = start(with_lift(4, stairs=False), grid=grid), []
    results = run.finish(clips.append)
    assert (results.status, results.exits["Lobby"]) == ("cleared", 30)
    car = run.grid.shafts[0].cells
    riding = [
        ((c.motion.cells >= car.start) & (c.motion.cells < car.stop)).sum(axis=1).max()
        for c in clips
    ]
    assert max(riding) == 6
    heights = np.concatenate([run.grid.to_space(c.motion.positions)[..., 2].ravel() for c in clips])
    assert ((heights > 1) & (heights < 2)).any()


@pytest.mark.parametrize(
    ("crowd", "least", "most"),
    [({}, 0, 0), ({"lift_share": 0.5}, 12, 28), ({"profile": "wheelchair"}, 40, 40)],
)
def test_lifts_are_for_those_with_no_other_way_and_for_the_lift_share(crowd, least, most):
    results = start(with_lift(3, 20, **crowd)).finish()
    assert results.status == "cleared"
    assert least <= results.exits["Lobby"] <= most


def test_people_change_lifts_where_one_does_not_go_all_the_way():
    layout = with_lift(3, 4, stairs=False).with_changed("Lift", levels=["L0", "L1"])
    upper = Lift(level="L1", levels=["L1", "L2"], shape=box(1, 8, 3, 10))
    assert start(layout.with_elements([upper])).finish().exits["Lobby"] == 8


def test_nothing_on_one_level_acts_on_another():
    plain = tower(2, 30)
    below = [
        Room(level="L0", shape=box(0, 3, 12, 8)),
        Wall(level="L0", shape=line(6, -5, 6, 80)),
        Door(level="L0", shape=line(6, 4, 6, 5), closes_at=0),
        Incident(level="L0", shape="POINT (11 4)", radius=0.5, view_radius=60),
    ]
    times = [
        start(layout).finish().evacuation_time_s for layout in (plain, plain.with_elements(below))
    ]
    assert times[1] == pytest.approx(times[0], rel=0.08)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"to_level": "Roof"}, "Stair 'Way' leads to the unknown level 'Roof'"),
        ({"to_level": "L1"}, "Stair 'Way' leads from 'L1' to its own level"),
        ({"to_level": ""}, "Stair 'Way' leads to no level"),
        ({"level": "Attic"}, "Stair 'Way' is on the unknown level 'Attic'"),
        ({"shape": line(0, 0, 5, 0)}, "Stair 'Way' misses the floor on level 'L0' at (5.0, 0.0)"),
        ({"shape": line(0, 0, 1, 0)}, "too short for its rise of 3.00 m"),
        ({"tread": 0.5}, "its treads count as 0.38 m deep"),
        (
            {"shape": LineString([(0, 0), (8.8, 0)])},
            "Stair 'Way' is blocked on level 'L0' at (8.8, 0.0)",
        ),
    ],
)
def test_a_faulty_connector_is_named(changes, words):
    layout = two_halls(between_halls().changed(**changes)).with_changed(
        "Out", shape=line(6, 4, 9, 4)
    )
    assert words in messages(layout)


@pytest.mark.parametrize("slip", [-0.2, -0.02, 0.02, 0.2])
def test_a_stair_that_is_drawn_a_little_long_or_short_works_alike(slip):
    rough = two_halls(between_halls().changed(shape=line(slip, 0.01, 6 - slip, -0.01)), people=60)
    neat = two_halls(between_halls(), people=60)
    times = [mean_time(turned(layout, 11), 4) for layout in (rough, neat)]
    assert times[0] == pytest.approx(times[1], rel=0.04)


def test_a_door_at_the_head_of_a_stair_limits_and_shuts_it():
    door = Door(level="L1", shape=line(0, -0.6, 0, 0.6), opens_at=50)
    assert start(two_halls(between_halls(), door)).finish().evacuation_time_s > 55


def test_levels_need_distinct_names_and_the_published_models_refuse_them():
    with pytest.raises(InputError, match="the level 'One' is listed 2 times"):
        Layout(levels=[Level(name="One"), Level(name="one", elevation=3)])
    refusal = check(two_halls(between_halls()).with_settings(model="floor-field"))[0]
    assert (refusal.severity, "Use the model 'calibrated'" in refusal.message) == ("error", True)
