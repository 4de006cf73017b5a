"""A run's results as a folder of CSV files."""

import os
from pathlib import Path

from pedgui.base.files import prepare_file
from pedgui.base.tables import write_csv
from pedgui.base.version import __version__
from pedgui.layout.file import save_layout
from pedgui.simulation.results import Results

_TABLES = {
    "timeseries.csv": "timeseries",
    "exits.csv": "exit_table",
    "people.csv": "people",
    "measurements.csv": "measurements",
    "fundamental_diagram.csv": "fundamental_diagram",
    "heatmap.csv": "heatmap",
}
_SUMMARY, _EXIT_SERIES, LAYOUT_AS_RUN = "summary.csv", "exit_series.csv", "layout.json"
RESULT_FILES = (_SUMMARY, *_TABLES, _EXIT_SERIES, LAYOUT_AS_RUN)


def prepare_results_folder(folder: Path) -> None:
    """Prove, before a run, that all its files can be written."""
    for name in RESULT_FILES:
        prepare_file(folder / name)


def write_results(results: Results, folder: str | os.PathLike[str]) -> None:
    """Write the CSV files, and the layout as it was run, into a folder."""
    folder = Path(folder)
    prepare_results_folder(folder)
    settings = results.layout.simulation
    summary = {
        "layout": results.layout.name,
        "model": settings.model,
        "grid": settings.grid,
        "seed": settings.seed,
        **{key: value for key, value in results.summary().items() if key != "exits"},
        "warnings": " | ".join(results.warnings),
        "pedgui_version": __version__,
    }
    write_csv(folder / _SUMMARY, list(summary), [summary.values()])
    for name, attribute in _TABLES.items():
        table = getattr(results, attribute)
        write_csv(folder / name, list(table), zip(*table.values(), strict=True))
    write_csv(
        folder / _EXIT_SERIES,
        ["time_s", "name", "exited", "flow_per_s"],
        (
            (second, name, left[second], left[second] - left[max(second - 1, 0)])
            for second in range(len(results.timeseries["time_s"]))
            for name, left in results.exit_series.items()
        ),
    )
    save_layout(results.layout, folder / LAYOUT_AS_RUN)
