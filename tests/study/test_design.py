import pytest

from pedgui import Exit, InputError, load_layout
from pedgui.study.design import Study, split_values

ROOM = load_layout("rimea-09-four-doors")


def test_every_combination_gets_the_same_seeds():
    varied = [("People.count", ["10", "20"]), ("grid", ["square", "hex"])]
    study = Study(ROOM.with_settings(seed=7), 2, varied)
    assert study.tasks() == [(variant, seed) for variant in (1, 2, 3, 4) for seed in (7, 8)]
    last = study.layout_of(4)
    assert (last.element("People").count, last.simulation.grid) == (20, "hex")
    assert study.label(3, 4) == "People.count = 20"
    assert study.label(1, 4) == "People.count = 10, grid = square; People.count = 20, grid = hex"
    assert study.title("People.count") == "People.count (people)"


def test_a_plural_varies_every_element_of_its_kind_unless_an_element_has_that_name():
    def widths(layout):
        study = Study(layout, 1, [("exits.width", ["1.5"])])
        return [exit_.width for exit_ in study.layout_of(1).of(Exit)]

    assert widths(ROOM) == pytest.approx([1.5] * 4)
    assert widths(ROOM.with_changed("North-west", name="Exits")) == pytest.approx([1.5, 1, 1, 1])


def test_commas_inside_brackets_do_not_split_values():
    assert split_values('0, uniform(10, 100),["A", "B"]') == ["0", "uniform(10, 100)", '["A", "B"]']


@pytest.mark.parametrize(
    ("runs", "varied", "words"),
    [
        (0, [], "at least 1"),
        (10**9, [], "the limit"),
        (1, [("seed", ["1", "2"])], "number of runs"),
        (1, [("grid", ["hex"]), ("Grid", ["square"])], "twice"),
        (1, [("exits.width", ["1"]), ("North-west.width", ["2"])], "twice"),
        (1, [("People.count", ["1", ""])], "lacks a value"),
        (1, [("exits.width", split_values("0,8,0,9"))], "with a point"),
        (1, [("exits.width", ["1", "wide"])], "exits.width = wide"),
        (1, [("Peple.count", ["1"])], "Did you mean 'People'"),
        (1, [("doors.width", ["1"])], "no doors"),
    ],
)
def test_a_bad_study_is_refused_before_it_runs(runs, varied, words):
    with pytest.raises(InputError, match=words):
        Study(ROOM, runs, varied)
