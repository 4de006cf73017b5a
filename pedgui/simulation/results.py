"""What a run gives."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from pedgui.layout.layout import Layout
from pedgui.measure.profiles import TimeSpace
from pedgui.measure.recorder import Table
from pedgui.models.contract import Model, Tally
from pedgui.models.individuals import IndividualModel
from pedgui.models.scene import Scene

Status = Literal["running", "cleared", "time_limit", "stalled"]


@dataclass(frozen=True, eq=False)
class Results:
    """A run so far. Each table maps column names, as in the CSV files, to arrays."""

    layout: Layout
    status: Status
    entered: int
    exited: int
    remaining: int
    waiting: int
    evacuation_time_s: float | None
    simulated_s: float
    compute_s: float
    exits: dict[str, int]
    warnings: tuple[str, ...]
    timeseries: Table
    exit_series: dict[str, np.ndarray]
    exit_table: Table
    people: Table
    measurements: Table
    fundamental_diagram: Table
    heatmap: Table
    time_space: dict[str, TimeSpace]

    def summary(self) -> dict[str, Any]:
        """What `pedgui run --json` prints."""
        return {
            "status": self.status,
            "entered": self.entered,
            "exited": self.exited,
            "remaining": self.remaining,
            "waiting": self.waiting,
            "evacuation_time_s": self.evacuation_time_s,
            "simulated_s": self.simulated_s,
            "compute_s": self.compute_s,
            "exits": dict(self.exits),
            "warnings": list(self.warnings),
        }


def whole_people(tally: Tally, cleared: bool) -> tuple[int, np.ndarray]:
    """Those who entered, and those who left by each exit, rounded so that they add up."""
    entered = round(tally.entered)
    exited = entered if cleared else max(0, entered - round(tally.inside))
    shares = tally.exited * exited / max(float(tally.exited.sum()), 1e-12)
    counts = np.floor(shares + 1e-9).astype(int)
    counts[np.argsort(counts - shares, kind="stable")[: exited - counts.sum()]] += 1
    return entered, counts


def people_table(model: Model) -> Table:
    """A row for everyone who has entered. Density models have none."""
    scene = model.scene
    origins = np.array([o.element.name for o in scene.crowds + scene.entrances], object)
    groups = np.array([group.name for group in scene.groups], object)
    exits = np.array([*(scene.exits[n].name for n in scene.grid.exit_links.exit), ""], object)
    columns = "id source group free_speed_m_s delay_s arrival_s entered_s exit_time_s exit".split()  # noqa: SIM905
    if not isinstance(model, IndividualModel):
        return {column: np.empty(0) for column in [*columns, "travel_time_s"]}
    people = model.people
    ids = np.flatnonzero(~np.isnan(people.entered_at))
    entered, left = people.entered_at[ids].round(6), people.left_at[ids].round(6)
    values = (
        ids,
        origins[people.origin[ids]],
        groups[people.group[ids]],
        people.free_speed[ids],
        people.delay[ids],
        people.arrival[ids],
        entered,
        left,
        exits[np.where(np.isnan(left), -1, people.exit_link[ids])],
    )
    return dict(zip(columns, values, strict=True)) | {"travel_time_s": left - entered}


def exit_table(scene: Scene, counts: np.ndarray, series: dict[str, np.ndarray]) -> Table:
    """A row an exit. The flow is that of the middle 80 % of its people."""
    first, last, flow = np.full((3, len(counts)), np.nan)
    for number, left in enumerate(series.values()):
        if counts[number]:
            first[number], last[number] = np.searchsorted(left, [0.5, left[-1] - 0.5])
        if counts[number] >= 10:
            early, late = (_time_of(left, share * left[-1]) for share in (0.1, 0.9))
            flow[number] = 0.8 * left[-1] / (late - early)
    widths = np.array([opening.width for opening in scene.grid.openings[: len(counts)]])
    return {
        "name": np.array(list(series), object),
        "width_m": widths,
        "count": counts,
        "first_s": first,
        "last_s": last,
        "flow_per_s": flow,
        "specific_flow_per_m_s": flow / np.maximum(widths, 1e-9),
    }


def _time_of(totals: np.ndarray, count: float) -> float:
    """When a running total, given by the second, reaches `count`."""
    second = int(np.searchsorted(totals, count))
    return float(second - (totals[second] - count) / (totals[second] - totals[second - 1]))
