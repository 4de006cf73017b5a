import json
import os
import subprocess
import sys

import av
import numpy as np
import pytest

from pedgui import InputError, Layout, save_layout
from pedgui.cli import main
from pedgui.export.video import video_writer, write_video
from pedgui.export.video_options import VideoOptions
from pedgui.simulation.preparation import prepare
from pedgui.view.theme import LIGHT
from tests.drawings import hall, start
from tests.view.pictures import covered_by, rgb

pytestmark = pytest.mark.usefixtures("qapp")
LAYOUT = Layout(elements=hall(20))
SMALL = VideoOptions(width=481, height=321, fps=10, speed=10)


def frames_of(path):
    with av.open(str(path)) as video:
        return [frame.to_ndarray(format="rgb24").astype(int) for frame in video.decode(video=0)]


@pytest.mark.parametrize(("suffix", "codec"), [("mp4", "h264"), ("webm", "vp9"), ("GIF", "gif")])
def test_a_video_shows_the_room_emptying_in_true_colours(tmp_path, suffix, codec):
    path, run = tmp_path / f"a: b.{suffix}", start(LAYOUT)
    with video_writer(path, run, SMALL) as take:
        results = run.finish(take)
    frames = frames_of(path)
    with av.open(str(path)) as video:
        assert video.streams.video[0].codec_context.name == codec
        assert video.duration / av.time_base == pytest.approx(len(frames) / 10, abs=0.11)
    assert frames[0].shape == (320, 480, 3)
    assert len(frames) == np.ceil(results.evacuation_time_s) + 10
    assert np.abs(frames[0][160, 4] - rgb(LIGHT.backdrop)).max() <= 4
    people = [covered_by(frame, LIGHT.nth(0), 25).sum() for frame in frames]
    assert people[0] > people[7] > people[-1] == 0
    assert covered_by(frames[-1], LIGHT.good, 20).sum() > 1000  # the badge of a cleared run


def test_a_time_range_gives_the_same_pictures_as_the_whole(tmp_path):
    options, preparation = SMALL.changed(speed=30, trails=True), prepare(LAYOUT)
    write_video(tmp_path / "whole.mp4", preparation, options)
    write_video(tmp_path / "part.mp4", preparation, options.changed(start=6, end=12))
    whole, part = frames_of(tmp_path / "whole.mp4"), frames_of(tmp_path / "part.mp4")
    assert len(part) == 3
    for number, frame in enumerate(part):
        assert np.argmin([np.abs(frame - other).mean() for other in whole]) == number + 2


@pytest.mark.parametrize("model", ["calibrated", "cell-transmission"])
def test_each_choice_changes_the_picture(tmp_path, model):
    preparation = prepare(LAYOUT.with_settings(model=model))

    def filmed(**choices):
        write_video(tmp_path / "v.gif", preparation, SMALL.changed(start=3, end=3.5, **choices))
        return frames_of(tmp_path / "v.gif")[0]

    choices = {"clock": False, "panels": True, "map": "distance", "theme": "dark"}
    choices |= {"trails": True, "colour": "state"} if model == "calibrated" else {"legend": False}
    plain = filmed()
    for key, value in choices.items():
        assert (np.abs(filmed(**{key: value}) - plain) > 40).mean() > 0.001, key


def test_a_long_run_is_sped_up_to_half_a_minute():
    assert [VideoOptions().timing(length)[1] for length in (12, 30, 31, 96, 3600)] == [
        1,
        1,
        2,
        5,
        200,
    ]


def test_a_cancelled_video_leaves_the_old_file(tmp_path):
    def cancel(activity, share):
        if activity.startswith("Frame 5"):
            raise KeyboardInterrupt

    (path := tmp_path / "old.mp4").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_video(path, prepare(LAYOUT), SMALL, cancel)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_a_video_that_starts_after_the_run_is_refused(tmp_path):
    with pytest.raises(InputError, match="starts at 500 s, but the run is over at"):
        write_video(tmp_path / "late.mp4", prepare(LAYOUT), SMALL.changed(start=500))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--video v.avi", "one of .mp4, .webm, .gif"),
        ("--video v.gif --video-set fps=60", "at most 50"),
        ("--video v.mp4 --video-set widht=600", "Did you mean 'width'"),
        ("--video v.mp4 --video-set start=5 --video-set end=2", "must come after"),
        ("--video v.mp4 --video-set map=densty", "Did you mean 'density'"),
        ("--video-set fps=10", "Add --video"),
    ],
)
def test_a_bad_video_is_refused_before_the_run(tmp_path, monkeypatch, capsys, flags, complaint):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(["run", "one-door", "--out", ".", *flags.split()])
    assert complaint in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_command_line_films_with_no_display_fonts_or_other_programs(tmp_path):
    save_layout(LAYOUT, tmp_path / "hall.json")
    (tmp_path / "no.conf").write_text("<fontconfig/>")
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    flags = ["hall.json", "--video", "v.mp4", "--video-set", "speed=100", "--json"]
    done = subprocess.run(
        [sys.executable, "-m", "pedgui", "run", *flags],
        env=bare
        | {"QT_QPA_PLATFORM": "xcb", "PATH": "", "FONTCONFIG_FILE": str(tmp_path / "no.conf")},
        cwd=tmp_path,
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert json.loads(done.stdout)["evacuation_time_s"] == start(LAYOUT).finish().evacuation_time_s
    first, *_, last = frames_of(tmp_path / "v.mp4")
    assert first.shape == (720, 1280, 3)
    assert np.abs(first - last)[10:50, 10:100].max() > 100  # the clock has digits, and no boxes


def test_a_missing_library_is_named_before_the_run(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    with pytest.raises(SystemExit, match="2"):
        main(["run", "one-door", "--video", str(tmp_path / "v.mp4")])
    assert "apt install libegl1" in capsys.readouterr().err
