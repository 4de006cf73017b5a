"""What these cases read off a run."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pedgui.base.reference import LEVELS_OF_SERVICE
from pedgui.layout.layout import Layout
from pedgui.models.motion import Tracks
from pedgui.simulation.results import Results
from pedgui.simulation.run import Run
from pedgui.validation.case import example

JAM = "above 2.15 people/m² (Fruin's F) and below 0.67 m/s"
_JAM_SPEED = 0.67  # m/s: half the free speed


def on_both_grids(
    name: str, changes: Mapping[str, Any] | None = None
) -> Iterator[tuple[str, Layout]]:
    """An example on each grid, with the grid's name."""
    for grid in ("square", "hex"):
        yield grid, example(name, {"grid": grid, **(changes or {})})


@dataclass(frozen=True, eq=False)
class Trace:
    """Every frame of a run, in the layout's coordinates."""

    results: Results
    times: np.ndarray
    positions: np.ndarray  # (frames, people, 2); NaN when not on the floor

    @classmethod
    def of(cls, layout: Layout, seed: int = 1) -> "Trace":
        """Run a layout to its end."""
        run = Run(layout.with_settings(seed=seed))
        clips = [run.clip]
        results = run.finish(clips.append)
        positions = np.full((run.model.steps + 1, results.entered, 2), np.nan)
        for tracks in (clip.motion for clip in clips):
            assert isinstance(tracks, Tracks)
            first = round(tracks.start / tracks.dt)
            positions[first : first + len(tracks.positions), tracks.ids] = tracks.positions
        return cls(results, np.arange(len(positions)) * run.model.dt, positions + run.grid.origin)

    def passing(self, level: float, axis: int = 0) -> np.ndarray:
        """When each person first rose past a coordinate; NaN if never."""
        along = self.positions[..., axis]
        frame, person = (along > level).argmax(axis=0), np.arange(along.shape[1])
        before, after = along[frame - 1, person], along[frame, person]
        share = (after - level) / np.where(frame > 0, after - before, np.nan)
        return np.asarray(self.times[frame] - share * self.times[1])


def steady_flow(times: np.ndarray) -> float:
    """People a second, from the times at which they passed, less the first and the last tenth."""
    early, late = np.quantile(times, [0.1, 0.9])
    return float(0.8 * (len(times) - 1) / (late - early))


def flow_past(layout: Layout, x: float, seeds: int) -> float:
    """The mean steady flow eastward over a line."""
    traces = (Trace.of(layout, seed) for seed in range(1, seeds + 1))
    return float(np.mean([steady_flow(trace.passing(x)) for trace in traces]))


def measure(results: Results, name: str) -> dict[str, np.ndarray]:
    """One measure's rows of `measurements.csv`."""
    own = results.measurements["name"] == name
    return {key: column[own] for key, column in results.measurements.items()}


def jammed_seconds(results: Results, area: str) -> int:
    """For how many seconds a measuring area was jammed."""
    rows = measure(results, area)
    dense = rows["density_per_m2"] > LEVELS_OF_SERVICE["walkway"][-1]
    return int(np.sum(dense & (rows["speed_m_s"] < _JAM_SPEED)))


def corridor_speeds(layout: Layout, settling: float, seed: int = 1) -> tuple[float, float]:
    """In an endless corridor: the speed that its area measures, and that of forward progress."""
    trace = Trace.of(layout, seed)
    results = trace.results
    if results.status != "time_limit":
        return math.nan, math.nan
    measured = results.measurements["speed_m_s"][results.measurements["time_s"] > settling]
    x = trace.positions[trace.times >= settling, :, 0]
    left, _, right, _ = layout.elements[0].shape.bounds
    walked = np.unwrap(x, period=right - left, axis=0)[-1] - x[0]
    heading = np.where(results.people["source"] == "Westbound", -1, 1)
    return float(measured.mean()), float(
        np.mean(walked * heading) / (results.simulated_s - settling)
    )


def rms(differences: np.ndarray) -> float:
    """The root of the mean square."""
    return float(np.sqrt(np.mean(np.square(differences))))
