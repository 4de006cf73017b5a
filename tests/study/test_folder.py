import csv

import pytest

from pedgui import InputError, load_layout
from pedgui.study.design import Study
from pedgui.study.folder import StudyFolder
from tests.study.made_up import record

LAYOUT = load_layout("one-door")


def test_a_file_cut_at_any_byte_gives_back_exactly_its_whole_rows(tmp_path):
    study = Study(LAYOUT, 3)
    records = [record(1, 96.5, messages=('a, "b"', "é")), record(2, status="stalled")]
    folder = StudyFolder(tmp_path, study)
    for it in records:
        folder.add(it)
    whole = (tmp_path / "runs.csv").read_bytes()
    for length in [0, 20, *range(whole.index(b"\n"), len(whole) + 1)]:
        (tmp_path / "runs.csv").write_bytes(whole[:length])
        complete = max(0, whole[:length].count(b"\n") - 1)
        assert list(StudyFolder(tmp_path, study).records.values()) == records[:complete]


def test_failed_runs_are_tried_again_and_more_seeds_extend_a_study(tmp_path):
    folder = StudyFolder(tmp_path, Study(LAYOUT, 2))
    folder.add(record(1, status="failed", messages=("Two\nlines",)))
    folder.add(record(2, 90))
    assert list(StudyFolder(tmp_path, Study(LAYOUT, 5)).records) == [(1, 2)]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (Study(LAYOUT.with_changed("East", width=1), 2), "another layout"),
        (Study(LAYOUT.with_settings(seed=2), 2), "first seed"),
        (Study(LAYOUT, 2, [("grid", ["hex"])]), "other keys"),
        (Study(LAYOUT, 1), "holds 2 runs"),
    ],
)
def test_another_study_is_refused_and_nothing_is_touched(tmp_path, other, words):
    StudyFolder(tmp_path, Study(LAYOUT, 2)).add(record(2, 90))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=words):
        StudyFolder(tmp_path, other)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_results_of_a_single_run_are_not_overwritten(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(InputError, match="belongs to no study"):
        StudyFolder(tmp_path, Study(LAYOUT, 1))
    assert (tmp_path / "summary.csv").read_text() == "mine"


def test_names_stay_text_and_numbers_keep_their_digits(tmp_path):
    study = Study(LAYOUT.with_changed("East", name="=1+1"), 1, [("=1+1.width", ["1.000001"])])
    StudyFolder(tmp_path, study).add(record(1, 90))
    header, row = csv.reader((tmp_path / "runs.csv").read_text().splitlines())
    assert (header[1], row[1]) == ("'=1+1.width", "1.000001")
    assert len(StudyFolder(tmp_path, study).records) == 1
