import pytest
from shapely import Point, Polygon, box

from pedgui import (
    Crowd,
    Door,
    Entrance,
    Exit,
    InputError,
    Measure,
    Obstacle,
    Simulation,
    Wall,
    check,
)
from tests.drawings import hall, line, placed

ROOM, EXIT, CROWD = hall()


def test_a_sound_layout_has_no_problems():
    assert check(placed(hall())) == []


@pytest.mark.parametrize(
    ("elements", "severity", "words"),
    [
        ([ROOM, CROWD], "error", "no exit"),
        ([ROOM, EXIT], "error", "no people"),
        ([EXIT, CROWD], "error", "no floor"),
        ([ROOM, EXIT, CROWD.changed(count=500)], "error", "500 people, but only 180 fit"),
        ([*hall(150), Crowd(shape=CROWD.shape, count=100)], "error", "overlapping crowds"),
        ([ROOM, EXIT, CROWD.changed(exits=["Eats"])], "error", "Did you mean 'East'"),
        ([ROOM, EXIT, Crowd(shape=box(9, 9, 10, 10), count=1)], "error", "off the floor"),
        ([ROOM, EXIT, Crowd(shape=box(1, 1, 2, 2))], "error", "count or a density"),
        ([ROOM, CROWD, Exit(shape=line(8, 1, 8, 2))], "error", "touches no floor"),
        ([ROOM, CROWD, EXIT.changed(width=0.3)], "error", "0.30 m wide"),
        ([*hall(), Obstacle(shape=Polygon([(1, 1), (2, 2), (2, 1), (1, 2)]))], "error", "crosses"),
        ([*hall(), Entrance(shape=line(0, 1, 0, 2), rate=1e4)], "error", "the limit is"),
        ([*hall(), Exit(shape=line(8, 1, 8, 2))], "warning", "touches no floor"),
        ([*hall(), Door(shape=line(3, 2, 3, 3))], "warning", "joins no two floors"),
        ([*hall(), Door(shape=line(0, 2, 0, 3))], "warning", "joins no two floors"),
        ([*hall(), Wall(shape=line(3, 0, 3, 6))], "warning", "cannot reach an exit"),
        ([*hall(), Obstacle(shape=Point(3, 1), radius=0.7)], "warning", "gap of 0.30 m"),
        ([*hall(), Measure(shape=box(9, 9, 10, 10))], "warning", "off the floor"),
        (
            [*hall(), Entrance(shape=line(0, 1, 0, 3)), Measure(shape=line(0.1, 1, 0.1, 3))],
            "warning",
            "lies at an entrance",
        ),
    ],
)
def test_a_problem_is_named_and_only_an_error_stops_the_run(elements, severity, words):
    layout = placed(elements)
    assert any(p.severity == severity and words in p.message for p in check(layout)), check(layout)
    if severity == "error":
        with pytest.raises(InputError, match=words):
            Simulation(layout)
    else:
        assert any(words in text for text in Simulation(layout, duration=1).run().warnings)


@pytest.mark.parametrize("side", [(0, 1, 0, 3), (6, 0, 6, 1), (1, 0, 3, 0), (1, 6, 3, 6)])
def test_an_entrance_on_an_outline_along_the_tiles_sides_is_on_the_floor(side):
    assert check(placed([ROOM, EXIT, Entrance(shape=line(*side))])) == []


def test_nobody_is_placed_inside_a_hollow_column():
    column = Wall(shape=box(2, 2, 3, 3).exterior.wkt.replace("LINEARRING", "LINESTRING"))
    layout = placed([*hall(150), column])
    assert check(layout) == []
    assert Simulation(layout).run().status == "cleared"


@pytest.mark.parametrize("grid", ["square", "hex"])
def test_as_many_as_are_said_to_fit_do_fit(grid):
    layout = placed([ROOM, EXIT, CROWD.changed(count=180)], 31)
    assert Simulation(layout, grid=grid, duration=1).run().entered == 180
