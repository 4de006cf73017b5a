"""What the exports do in the background. Each loads the heavy parts only when it runs."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pedgui.base.files import prepare_file
from pedgui.base.progress import Progress
from pedgui.export.video_options import VideoOptions

if TYPE_CHECKING:
    from pedgui.measure.recorder import Clip
    from pedgui.simulation.preparation import Preparation
    from pedgui.simulation.run import Run


class Source(NamedTuple):
    """The layout as it was when the export was asked for. Later edits do not touch it."""

    preparation: "Preparation"
    finished: "Run | None"  # saves running it again


def tables(source: Source, folder: Path, progress: Progress) -> None:
    from pedgui.export.tables import prepare_results_folder, write_results

    prepare_results_folder(folder)
    write_results(_finished(source, progress).results(), folder)


def report(source: Source, path: Path, progress: Progress) -> None:
    from pedgui.export.report import write_report

    prepare_file(path)
    write_report(path, _finished(source, progress))


def trajectories(source: Source, path: Path, progress: Progress) -> None:
    from pedgui.export.trajectories import trajectory_writer
    from pedgui.simulation.run import Run

    prepare_file(path)
    run = Run(source.preparation)
    with trajectory_writer(path, run) as write:
        _run_on(run, progress, write)


def video(source: Source, options: VideoOptions, path: Path, progress: Progress) -> None:
    from pedgui.export.video import write_video

    known = source.finished.results() if source.finished else None
    write_video(path, source.preparation, options, progress, known)


def _finished(source: Source, progress: Progress) -> "Run":
    from pedgui.simulation.run import Run

    run = source.finished or Run(source.preparation)
    _run_on(run, progress, lambda clip: None)
    progress("Writing", 1.0)
    return run


def _run_on(run: "Run", progress: Progress, take: Callable[["Clip"], None]) -> None:
    while run.status == "running":
        take(run.step())
        progress(f"{run.time:,.0f} s, {run.clip.tally.inside:,.0f} inside", run.share_done)
