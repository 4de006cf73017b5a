"""The laboratory's corridor runs, replayed under `calibration=experiment`."""

from collections.abc import Iterator

import numpy as np

from pedgui.study.plots import REFERENCE, new_figure
from pedgui.validation.case import Findings, Plot, case
from pedgui.validation.cases.calibrated.corridor_runs import (
    ARCHIVE,
    RUNS,
    CorridorRun,
    Figures,
    figures_of,
    layout_of,
)
from pedgui.validation.cases.calibrated.gauges import Trace
from pedgui.validation.rows import Row, holds, show

_SEEDS = 20  # with five, chance decided several of the rows
_FITTED = (
    *("uo-060-180-180", "uo-145-180-180", "uo-120-300-300", "uo-240-300-300"),
    *("uo-180-180-070", "uo-180-180-120"),
    *("bo-360-075-075", "bo-360-120-120", "bot-360-090-090", "bot-360-160-160"),
)
_AT_CAPACITY = (
    "Near capacity the density hardly follows from the flow that is fed in, and the model's crowds "
    "speed up where they see the corridor end."
)
_AT_A_DOOR = "People close up before a door, where the measured crowds were thinner than behind."
_TWO_WAY_CAPACITY = (
    "Two-way flows of 1.2 to 1.3 people/(m·s) were measured at anything from 1.5 to 2.7 people/m². "
    "Fed with such a flow, the model settles at the lower end."
)
_ALONG_WALLS = "A queue fills the cells along the walls as it does the others."
_HIGHEST_FLOW = "The flow lies above the peak of the speed curve that all runs together give."


@case("replay-one-way", "One-way runs, fed at the measured flow", source=ARCHIVE, layouts=())
def one_way() -> Findings:
    """Densities and distances from the walls, in corridors of 1.8 and 3 m."""
    yield from _replay([run for run in RUNS if not run.is_two_way and not run.has_door])


@case("replay-door", "One-way runs that queue for a door", source=ARCHIVE, layouts=())
def door() -> Findings:
    """Flows and densities, with the people coming from a waiting area."""
    yield from _replay([run for run in RUNS if run.has_door])


@case("replay-two-way", "Two-way runs, fed at the measured flow", source=ARCHIVE, layouts=())
def two_way() -> Findings:
    """Densities and lanes in a corridor of 3.6 m."""
    yield from _replay([run for run in RUNS if run.is_two_way])


def _replay(runs: list[CorridorRun]) -> Findings:
    ours = np.array([[_mean_figures(run, grid) for grid in ("square", "hex")] for run in runs])
    for run, on_grids in zip(runs, ours, strict=True):
        for figure, row in _compare(run, on_grids):
            if reason := _known_gaps(run).get(figure):
                row = row.known_gap(reason)
            if figure == "flow" and not run.has_door:
                yield row.check()
            else:
                yield row.calibration() if run.name in _FITTED else row
    plot, (axes,) = new_figure()
    measured = np.array([run.measured for run in runs])
    axes.axline((0, 0), slope=1, color=REFERENCE, linewidth=1)
    for column, (grid, marker) in enumerate((("square", "s"), ("hex", "h"))):
        axes.plot(measured[:, 1], ours[:, column, 1], marker, label=grid)
    axes.set(xlabel="Measured (people/m²)", ylabel="Replayed (people/m²)")
    axes.legend()
    yield Plot(plot, f"The density in the corridor's middle. Means of {_SEEDS} seeds.")


def _known_gaps(run: CorridorRun) -> dict[str, str]:
    """Why a run is known to miss some of its figures. Any other miss fails."""
    densities, flow = ("middle_density", "end_density"), run.measured.flow / run.widths[1]
    if run.has_door:
        return {"end_density": _AT_A_DOOR, "near_wall": _ALONG_WALLS}
    if run.is_two_way:
        return dict.fromkeys((*densities, "near_wall"), _TWO_WAY_CAPACITY) if flow > 1.15 else {}
    gaps = dict.fromkeys(densities, _AT_CAPACITY) if flow > 1.5 else {}
    return gaps | ({"flow": _HIGHEST_FLOW} if flow > 1.65 else {})


def _mean_figures(run: CorridorRun, grid: str) -> np.ndarray:
    layout = layout_of(run).with_settings(grid=grid)
    traces = (Trace.of(layout, seed) for seed in range(1, _SEEDS + 1))
    return np.asarray(np.mean([figures_of(run, it.times, it.positions) for it in traces], axis=0))


def _compare(run: CorridorRun, on_grids: np.ndarray) -> Iterator[tuple[str, Row]]:
    """A row for each figure, which both grids must meet."""
    flow_percent = 15 if run.has_door and run.widths[2] < 0.9 else 10
    for figure, words, unit, percent in (
        ("flow", "flow", "people/s", flow_percent),
        ("middle_density", "density in the middle", "people/m²", 15),
        ("end_density", "density at the end", "people/m²", 15),
        ("near_wall", "share within 0.3 m of a wall", "", 0),
        ("same_way", "share of a file going one way", "", 0),
    )[: 4 + run.is_two_way]:
        ours, measured = on_grids[:, Figures._fields.index(figure)], getattr(run.measured, figure)
        if figure == "same_way":
            met, tolerance = ours >= 0.7, "≥ 0.7"
        elif percent:
            met, tolerance = np.abs(ours / measured - 1) <= percent / 100, f"± {percent} %"
        else:
            met, tolerance = np.abs(ours - measured) <= 0.08, "± 0.08"
        row = holds(
            f"{run.name}: {words}, square and hex",
            bool(met.all()),
            ours=show(ours.round(2).tolist(), unit),
            reference=show(measured, unit),
            tolerance=tolerance,
        )
        yield figure, row
