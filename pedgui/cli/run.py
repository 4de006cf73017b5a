"""`pedgui run`."""

import json
from contextlib import ExitStack
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pedgui.base import compiling_ahead
from pedgui.base.errors import InputError
from pedgui.base.files import prepare_file
from pedgui.cli.common import (
    DurationOption,
    GridOption,
    LayoutArgument,
    ModelOption,
    SeedOption,
    SetOption,
    assignments,
    load_changed,
    progress_bar,
)

if TYPE_CHECKING:
    from pedgui.export.video_options import PictureOptions, VideoOptions
    from pedgui.layout.layout import Layout
    from pedgui.measure.recorder import Clip
    from pedgui.simulation.results import Results
    from pedgui.simulation.run import Run


def run(
    source: LayoutArgument,
    model: ModelOption = None,
    grid: GridOption = None,
    seed: SeedOption = None,
    duration: DurationOption = None,
    sets: SetOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the CSV files and the layout here.")
    ] = None,
    trajectories: Annotated[
        bool, typer.Option("--trajectories", help="Add trajectories.txt, for PedPy, to --out.")
    ] = False,
    sqlite: Annotated[
        bool, typer.Option("--sqlite", help="Add trajectories.sqlite, as JuPedSim's, to --out.")
    ] = False,
    trajectory_level: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Keep only one level's floor in the trajectories."),
    ] = None,
    video: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a video: .mp4, .webm or .gif.")
    ] = None,
    video_sets: Annotated[
        list[str] | None,
        typer.Option(
            "--video-set",
            metavar="KEY=VALUE",
            help="Set the video's width, height, fps, speed, start, end, map, colour, trails, "
            "clock, legend, panels, theme, view, level, turn or tilt. Repeatable.",
        ),
    ] = None,
    picture: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write one instant: .png or .svg.")
    ] = None,
    picture_sets: Annotated[
        list[str] | None,
        typer.Option(
            "--picture-set",
            metavar="KEY=VALUE",
            help="Set the picture's time, map, colour, trails, theme, view, level, turn or tilt. "
            "Repeatable.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a report as one HTML file.")
    ] = None,
    xlsx: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write all tables as one Excel workbook.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the summary as one JSON object.")
    ] = False,
) -> None:
    """Run a layout without a window."""
    from pedgui.export.tables import RESULT_FILES, TRAJECTORY_FILES, results_folder, write_tables
    from pedgui.export.workbook import prepare_workbook, write_workbook

    layout = load_changed(source, sets, model=model, grid=grid, seed=seed, duration=duration)
    tracks = list(compress(TRAJECTORY_FILES, (trajectories, sqlite)))
    if tracks and out is None:
        raise InputError("Trajectories go into the results folder. Add --out DIR.")
    if trajectory_level is not None:
        if not tracks:
            raise InputError("--trajectory-level needs --trajectories or --sqlite.")
        layout.level(trajectory_level)
    options = _video_options(video, assignments(video_sets, "--video-set"))
    still = _picture_options(picture, assignments(picture_sets, "--picture-set"))
    for chosen in (options, still):
        layout.level(chosen.level if chosen else "")
    if video or picture or report:
        _require_qt("--video" if video else "--picture" if picture else "--report")
    if xlsx:
        prepare_workbook(xlsx)
    named = [path for path in (video, picture, report, xlsx) if path]
    own = [out / name for name in (*RESULT_FILES, *TRAJECTORY_FILES) if out]
    _prepare_outputs([*own, *named], Path(source))

    with ExitStack() as folder:
        scratch, moved = None, {}
        if out:  # a video, report or workbook in the folder is replaced along with the tables
            beside = [path for path in named if path.parent.samefile(out)]
            others = [*TRAJECTORY_FILES, *(path.name for path in beside)]
            scratch = folder.enter_context(results_folder(out, layout, others))
            moved = {path: scratch / path.name for path in beside}
        film = (moved.get(video, video), options) if video else None
        shot = (moved.get(picture, picture), still) if picture and still else None
        paths = [scratch / name for name in tracks if scratch]
        simulation = _simulate(source, layout, paths, trajectory_level, film, shot)
        results = simulation.results()
        if scratch:
            write_tables(results, scratch)
        if xlsx in moved:
            write_workbook(results, moved[xlsx])
        if report in moved:
            _write_report(moved[report], simulation)
    if xlsx and xlsx not in moved:
        write_workbook(results, xlsx)
    if report and report not in moved:
        _write_report(report, simulation)
    typer.echo(json.dumps(results.summary()) if as_json else _in_words(results))


def _simulate(
    source: str,
    layout: "Layout",
    tracks: list[Path],
    level: str | None,
    film: "tuple[Path, VideoOptions | None] | None",
    shot: "tuple[Path, PictureOptions] | None",
) -> "Run":
    """Run to the end, and stream the trajectories and the video to their files."""
    from pedgui.export.trajectories import trajectory_writer
    from pedgui.simulation.preparation import prepare
    from pedgui.simulation.run import Run

    with compiling_ahead.allowed(), progress_bar() as progress, ExitStack() as files:
        try:
            preparation = prepare(layout, progress)
            progress("Compiling (slow only the first time)", 0.0)
            simulation = Run(preparation)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        watchers = [
            files.enter_context(trajectory_writer(path, simulation, level)) for path in tracks
        ]
        if film:
            from pedgui.export.video import video_writer

            video, options = film
            watchers.append(files.enter_context(video_writer(video, simulation, options, progress)))
        if shot:
            from pedgui.export.pictures import picture_taker

            take = picture_taker(shot[0], simulation, shot[1])
            watchers.append(lambda clip: take())

        def watch(clip: "Clip") -> None:
            for watcher in watchers:
                watcher(clip)

        simulation.run_to_end(watch if watchers else None, progress)
    return simulation


def _write_report(path: Path, simulation: "Run") -> None:
    from pedgui.export.report import write_report

    write_report(path, simulation)


def _video_options(path: Path | None, choices: dict[str, str]) -> "VideoOptions | None":
    if path is None:
        if choices:
            raise InputError("--video-set has no video to apply to. Add --video FILE.")
        return None
    from pedgui.export.video_options import VideoOptions

    try:
        options = VideoOptions(**choices)
        options.check_format(path.suffix)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return options


def _picture_options(path: Path | None, choices: dict[str, str]) -> "PictureOptions | None":
    if path is None:
        if choices:
            raise InputError("--picture-set has no picture to apply to. Add --picture FILE.")
        return None
    from pedgui.export.video_options import PictureOptions

    try:
        return PictureOptions(**choices)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _require_qt(flag: str) -> None:
    """Pictures need no display, but they do need Qt's libraries. Say so before the run."""
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        raise InputError(
            f"{flag} draws with Qt, which did not load ({error}).\n"
            "On Debian or Ubuntu: sudo apt install libegl1 libgl1 libdbus-1-3 libfontconfig1 "
            "libglib2.0-0 libxkbcommon0"
        ) from None


def _prepare_outputs(paths: list[Path], source: Path) -> None:
    taken = {source.resolve(): "is the layout being run"} if source.is_file() else {}
    for path in paths:
        prepare_file(path)
        if path.resolve() in taken:
            raise InputError(f"{path} {taken[path.resolve()]}. Write to another place.")
        taken[path.resolve()] = "is asked for twice"


def _last_person(results: "Results") -> list[str]:
    """A sentence on where the time went, if individuals have cleared."""
    if not len(results.last_person["id"]):
        return []
    row = {key: column[0] for key, column in results.last_person.items()}
    others = {"alarm_s": "before the alarm", "staying_s": "staying", "riding_s": "in a lift"}
    more = " and ".join(f"{row[key]:.1f} s {words}" for key, words in others.items() if row[key])
    return [
        f"The last person: {row['delay_s']:.1f} s of delay, {row['walking_s']:.1f} s walking and "
        f"{row['queuing_s']:.1f} s queuing{f', with {more}' if more else ''}."
    ]


def _in_words(results: "Results") -> str:
    settings = results.layout.simulation
    ending = {
        "cleared": f"Cleared in {results.evacuation_time_s or 0:.1f} s",
        "stalled": f"Stalled at {results.simulated_s:.1f} s",
    }.get(results.status, f"Reached the time limit of {results.simulated_s:.1f} s")
    speed = results.simulated_s / max(results.compute_s, 1e-9)
    return "\n".join(
        [
            f"{results.layout.name} ({settings.model}, {settings.grid} grid, seed {settings.seed})",
            f"{ending}: {results.exited:,} of {results.entered:,} left, "
            f"{results.remaining:,} remain, {results.waiting:,} wait outside.",
            *(f"  {name}: {count:,}" for name, count in results.exits.items()),
            *_last_person(results),
            f"Computed in {results.compute_s:.2f} s, {speed:,.0f} times real time.",
            *(f"Warning: {warning}" for warning in results.warnings),
        ]
    )
