"""`pedgui run`."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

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
    from pedgui.export.video_options import VideoOptions
    from pedgui.simulation.results import Results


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
    video: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a video: .mp4, .webm or .gif.")
    ] = None,
    video_sets: Annotated[
        list[str] | None,
        typer.Option(
            "--video-set",
            metavar="KEY=VALUE",
            help="Set the video's width, height, fps, speed, start, end, map, colour, trails, "
            "clock, legend, panels or theme. Repeatable.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a report as one HTML file.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the summary as one JSON object.")
    ] = False,
) -> None:
    """Run a layout without a window."""
    from pedgui.export.tables import RESULT_FILES, write_results
    from pedgui.export.trajectories import trajectory_writer
    from pedgui.simulation.preparation import prepare
    from pedgui.simulation.run import Run

    layout = load_changed(source, sets, model=model, grid=grid, seed=seed, duration=duration)
    wanted = {"trajectories.txt": trajectories, "trajectories.sqlite": sqlite}
    if any(wanted.values()) and out is None:
        raise InputError("Trajectories go into the results folder. Add --out DIR.")
    tracks = [out / name for name, on in wanted.items() if on and out]
    tables = [out / name for name in RESULT_FILES if out]
    options = _video_options(video, assignments(video_sets, "--video-set"))
    if video or report:
        _require_qt("--video" if video else "--report")
    _prepare_outputs([*tables, *tracks, *filter(None, (video, report))], Path(source))

    with progress_bar() as progress, ExitStack() as files:
        try:
            preparation = prepare(layout, progress)
            progress("Compiling (slow only the first time)", 0.0)
            simulation = Run(preparation)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        watchers = [files.enter_context(trajectory_writer(path, simulation)) for path in tracks]
        if video:
            from pedgui.export.video import video_writer

            watchers.append(files.enter_context(video_writer(video, simulation, options, progress)))
        while simulation.status == "running":
            clip = simulation.step()
            for watch in watchers:
                watch(clip)
            progress(f"{clip.end:.0f} s, {clip.tally.inside:,.0f} inside", simulation.share_done)
    results = simulation.results()
    if out:
        write_results(results, out)
    if report:
        from pedgui.export.report import write_report

        write_report(report, simulation)
    typer.echo(json.dumps(results.summary()) if as_json else _in_words(results))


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


def _in_words(results: "Results") -> str:
    settings = results.layout.simulation
    ending = {
        "cleared": f"Cleared in {results.evacuation_time_s or 0:.1f} s",
        "stalled": f"Stalled at {results.simulated_s:.0f} s",
    }.get(results.status, f"Reached the time limit of {results.simulated_s:.0f} s")
    speed = results.simulated_s / max(results.compute_s, 1e-9)
    return "\n".join(
        [
            f"{results.layout.name} ({settings.model}, {settings.grid} grid, seed {settings.seed})",
            f"{ending}: {results.exited:,} of {results.entered:,} left, "
            f"{results.remaining:,} remain, {results.waiting:,} wait outside.",
            *(f"  {name}: {count:,}" for name, count in results.exits.items()),
            f"Computed in {results.compute_s:.2f} s, {speed:,.0f} times real time.",
            *(f"Warning: {warning}" for warning in results.warnings),
        ]
    )
