"""Measures a run as it goes, in the same way for every model."""

import math
from dataclasses import dataclass

import numpy as np

from pedgui.layout.elements import Measure
from pedgui.measure.areas import AreaGauge
from pedgui.measure.diagram import TILES, DiagramPoints, Tiles
from pedgui.measure.lines import LineGauge
from pedgui.measure.maps import HeatMaps
from pedgui.measure.profiles import Profile, TimeSpace
from pedgui.measure.reading import Reading
from pedgui.measure.sample import take_sample
from pedgui.models.contract import Tally
from pedgui.models.motion import Motion, Tracks
from pedgui.models.scene import Scene

Table = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Clip:
    """About a second of a run, for showing and for streaming to files."""

    motion: Motion
    tally: Tally  # at the end
    density: np.ndarray  # people/m² around each cell
    speed: np.ndarray  # m/s around each cell; NaN where nobody is
    velocities: np.ndarray  # m/s of each person, or of each group in each cell

    @property
    def start(self) -> float:
        return self.motion.start

    @property
    def end(self) -> float:
        return round(self.motion.start + self.motion.duration, 9)


class _Log:
    """Rows of numbers in one growing array."""

    def __init__(self, width: int) -> None:
        self._rows, self._count = np.empty((256, width)), 0

    def add(self, row: list[float]) -> None:
        if self._count == len(self._rows):
            self._rows = np.concatenate([self._rows, np.empty_like(self._rows)])
        self._rows[self._count] = row
        self._count += 1

    @property
    def columns(self) -> np.ndarray:
        return self._rows[: self._count].T


class Recorder:
    """Its tables have a row for each whole second, whatever the model's time step."""

    def __init__(self, scene: Scene) -> None:
        grid, measures = scene.grid, scene.layout.of(Measure)
        self._scene = scene
        self.maps = HeatMaps(grid)
        lines = [measure for measure in measures if measure.shape.geom_type == "LineString"]
        self._gauges = [LineGauge(m, grid) if m in lines else AreaGauge(m, grid) for m in measures]
        self._profiles = [Profile(line, grid) for line in lines]
        self._tiles = Tiles(grid) if len(lines) == len(measures) else None
        self._points = DiagramPoints()
        self._counts = _Log(5 + len(scene.exits))
        self._readings = [_Log(len(Reading._fields)) for _ in measures]

    def add(self, motion: Motion, tally: Tally) -> Clip:
        """Take in a motion. The first has no duration, and shows the start."""
        sample = take_sample(self._scene.grid, motion)
        end = round(motion.start + motion.duration, 9)
        density, speed = self.maps.add(sample, end)
        # Individuals do nothing between steps, so their counts hold until the second is full.
        clock = math.ceil(end - 1e-6) if isinstance(motion, Tracks) else end
        presence, travel = sample.presence.sum(), sample.travel.sum()
        mean_speed = travel / presence if presence > 1e-6 and end else math.nan
        self._counts.add(
            [clock, tally.entered, tally.waiting, mean_speed, density.max(), *tally.exited]
        )
        for profile in self._profiles:
            profile.add(end, density)
        for place, (gauge, log) in enumerate(zip(self._gauges, self._readings, strict=True)):
            reading = gauge.read(motion, sample)
            log.add(list(reading))
            if end and reading.density > 0 and reading.speed >= 0:
                self._points.add(end, place, np.array([reading.density]), np.array([reading.speed]))
        if self._tiles and end:
            self._points.add(end, len(self._gauges), *self._tiles.read(sample))
        return Clip(motion, tally, density, speed, sample.velocities)

    def timeseries(self) -> Table:
        """Head counts from second 0 on."""
        _, entered, waiting, speed, peak, *by_exit = self._counts.columns
        entered, exited = self._running(entered), self._running(np.sum(by_exit, axis=0))
        return {
            "time_s": self._seconds(),
            "entered": entered,
            "exited": exited,
            "remaining": np.maximum(entered - exited, 0),
            "waiting": self._running(waiting),
            "flow_per_s": np.diff(exited, prepend=0),
            "mean_speed_m_s": self._current(speed),
            "peak_density_per_m2": self._current(peak),
        }

    def exit_series(self) -> dict[str, np.ndarray]:
        """By exit: how many have left by each second of `timeseries`."""
        counts = zip(self._scene.exits, self._counts.columns[5:], strict=True)
        return {exit_.name: self._running(count) for exit_, count in counts}

    def measurements(self) -> Table:
        """A row for each second from 1 on, and for each measure."""
        seconds = self._seconds()[1:]
        values = np.empty((len(Reading._fields), len(seconds), len(self._gauges)))
        for place, (gauge, log) in enumerate(zip(self._gauges, self._readings, strict=True)):
            values[:, :, place] = [self._current(column)[1:] for column in log.columns]
            if isinstance(gauge, LineGauge):
                count = self._running(log.columns[0])
                values[0, :, place], values[3, :, place] = count[1:], np.diff(count)
                values[4, :, place] = np.diff(count) / (gauge.width or math.nan)
        count, density, speed, flow, specific_flow = values.reshape(len(values), -1)
        return {
            "time_s": np.repeat(seconds, len(self._gauges)),
            "name": np.tile(np.array([gauge.name for gauge in self._gauges], object), len(seconds)),
            "count": count,
            "density_per_m2": density,
            "speed_m_s": speed,
            "flow_per_s": flow,
            "specific_flow_per_m_s": specific_flow,
        }

    def fundamental_diagram(self) -> Table:
        return self._points.table([*(gauge.name for gauge in self._gauges), TILES])

    def time_space(self) -> dict[str, TimeSpace]:
        return {profile.name: profile.so_far() for profile in self._profiles}

    def _seconds(self) -> np.ndarray:
        return np.arange(math.ceil(self._counts.columns[0, -1] - 1e-6) + 1.0)

    def _running(self, totals: np.ndarray) -> np.ndarray:
        """A running total at each whole second."""
        return np.asarray(np.interp(self._seconds(), self._counts.columns[0], totals))

    def _current(self, values: np.ndarray) -> np.ndarray:
        """For each second, the value of the window that holds its middle."""
        ends = self._counts.columns[0]
        return np.asarray(
            values[np.minimum(np.searchsorted(ends, self._seconds() - 0.5), len(ends) - 1)]
        )
