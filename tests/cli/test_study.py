import shutil
from itertools import pairwise

import pytest

from pedgui import Simulation, load_layout
from pedgui.cli import main
from tests.cli.test_run import pedgui, rows  # noqa: F401

SWEEP = ["study", "one-door", "--set", "Audience.count=60", "--runs", "2"]
SWEEP += ["--vary", "East.width=0.8,0.9,1.0,1.1,1.2"]


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    with pytest.raises(SystemExit, match="0"):
        main([*SWEEP, "--jobs", "1", "--out", str(folder)])
    return folder


def same_tables(first, second):
    names = ("runs.csv", "summary.csv")
    return all((first / name).read_bytes() == (second / name).read_bytes() for name in names)


def test_wider_exits_give_five_distinct_falling_times(swept):
    times = [float(row["mean_evacuation_time_s"]) for row in rows(swept / "summary.csv")]
    assert len(times) == 5
    assert all(wider < 0.95 * narrower for narrower, wider in pairwise(times))


def test_a_row_is_what_a_single_run_of_its_seed_gives(swept):
    row = rows(swept / "runs.csv")[3]
    changes = {"East.width": row["East.width"]}
    alone = Simulation(load_layout(swept / "layout.json"), seed=int(row["seed"]), changes=changes)
    assert alone.run().evacuation_time_s == float(row["evacuation_time_s"])


def test_an_interrupted_study_resumes_on_a_cluster_to_the_same_bytes(pedgui, swept, tmp_path):  # noqa: F811
    distributed = pytest.importorskip("distributed")
    shutil.copytree(swept, tmp_path, dirs_exist_ok=True)
    lines = (swept / "runs.csv").read_bytes().splitlines(keepends=True)
    (tmp_path / "runs.csv").write_bytes(b"".join([lines[0], lines[4], lines[1], lines[2][:20]]))
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        code, _, said = pedgui(*SWEEP, "--scheduler", cluster.scheduler_address, "--out", tmp_path)
    assert code == 0
    assert "2 runs are already done" in said
    assert same_tables(swept, tmp_path)


def test_a_variant_that_cannot_run_loses_no_other_and_is_in_the_report(pedgui, tmp_path):  # noqa: F811
    study = ["study", "one-door", "--runs", 2, "--vary", "Audience.count=9000,10", "--jobs", 1]
    code, printed, _ = pedgui(*study, "--out", tmp_path, "--report", tmp_path / "study.html")
    assert code == 1
    statuses = [row["status"] for row in rows(tmp_path / "runs.csv")]
    assert statuses == ["failed", "failed", "cleared", "cleared"]
    report = (tmp_path / "study.html").read_text(encoding="utf-8")
    for text in (printed, report):
        assert "Audience.count = 9000: 2 of 2 runs failed" in text
    assert "<h2>Comparison</h2>" in report


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "Audience.count=9000"], "9,000 people"),
        (["--vary", "East.width"], "KEY=VALUE"),
        (["--vary", "grid=hex", "--vary", "grid=square"], "twice"),
        (["--scheduler", " "], "an address"),
    ],
)
def test_bad_input_leaves_no_folder(pedgui, tmp_path, arguments, words):  # noqa: F811
    code, _, said = pedgui("study", "one-door", *arguments, "--out", tmp_path / "out")
    assert code == 2
    assert words in said
    assert not (tmp_path / "out").exists()
