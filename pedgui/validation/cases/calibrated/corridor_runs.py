"""27 corridor runs of the laboratory: what was measured, and how to set each up and measure it.

The figures were computed from trajectories in the Pedestrian Dynamics Data Archive
(Forschungszentrum Jülich and University of Wuppertal; A. Seyfried, M. Boltes and colleagues).
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, box

from pedgui.layout.elements import Crowd, Element, Entrance, Exit, Room, Wall
from pedgui.layout.layout import Layout
from pedgui.simulation.overrides import override

ARCHIVE = (
    "corridor runs in the Pedestrian Dynamics Data Archive (Forschungszentrum Jülich and "
    "University of Wuppertal; A. Seyfried, M. Boltes and colleagues)"
)
_END, _ENTRANCE = 4.0, 8.0  # m from the corridor's middle, along y
_WAITING_WIDTH, _WAITING_DENSITY = 5.0, 3.0  # m, people/m²
_ENTRANCE_FLOW = 1.9  # people/(m·s)
_NEAR_WALL, _SAME_FILE = 0.3, 0.25  # m


class Figures(NamedTuple):
    """Means from the 30th to the 80th percentile of the crossings of the corridor's middle."""

    flow: float  # people/s over the middle, both ways together
    middle_density: float  # people/m² within 2 m of the middle
    end_density: float  # people/m² on the last 2 m
    near_wall: float  # share of the positions in the middle part
    same_way: float = math.nan  # share of the others in a person's file


class CorridorRun(NamedTuple):
    """The name gives the kind of run, then widths in centimetres.

    `uo` is one-way: entrance, corridor and the door at its end. `bo` is two-way: corridor and the
    entrance at each end. In `bot` people were also told by which side to leave.
    """

    name: str
    people: int
    measured: Figures

    @property
    def is_two_way(self) -> bool:
        """Whether people came from both ends."""
        return self.name.startswith("bo")

    @property
    def widths(self) -> tuple[float, float, float]:
        """Metres of the entrance, of the corridor, and of its end."""
        first, second, third = (int(part) / 100 for part in self.name.split("-")[1:])
        return (second, first, first) if self.is_two_way else (first, second, third)

    @property
    def has_door(self) -> bool:
        """Whether the corridor's end is narrower than the corridor."""
        return self.widths[2] < self.widths[1]


RUNS = (
    CorridorRun("uo-050-180-180", 61, Figures(1.17, 0.5, 0.47, 0.03)),
    CorridorRun("uo-060-180-180", 66, Figures(1.33, 0.55, 0.53, 0.05)),
    CorridorRun("uo-070-180-180", 111, Figures(1.47, 0.63, 0.62, 0.04)),
    CorridorRun("uo-100-180-180", 121, Figures(2.34, 1.15, 1.11, 0.09)),
    CorridorRun("uo-145-180-180", 175, Figures(2.86, 1.66, 1.55, 0.19)),
    CorridorRun("uo-180-180-070", 148, Figures(1.66, 3.02, 2.75, 0.25)),
    CorridorRun("uo-180-180-095", 159, Figures(1.8, 2.47, 2.01, 0.24)),
    CorridorRun("uo-180-180-120", 170, Figures(2.31, 2.1, 1.85, 0.16)),
    CorridorRun("uo-180-180-180", 220, Figures(2.84, 1.64, 1.58, 0.15)),
    CorridorRun("uo-080-300-300", 105, Figures(1.97, 0.44, 0.43, 0.0)),
    CorridorRun("uo-100-300-300", 100, Figures(2.24, 0.54, 0.56, 0.01)),
    CorridorRun("uo-120-300-300", 163, Figures(2.87, 0.68, 0.69, 0.01)),
    CorridorRun("uo-180-300-300", 208, Figures(4.21, 1.18, 1.21, 0.05)),
    CorridorRun("uo-240-300-300", 296, Figures(5.0, 1.48, 1.49, 0.05)),
    CorridorRun("uo-300-300-300", 349, Figures(5.19, 1.86, 1.83, 0.07)),
    CorridorRun("bo-360-050-050", 118, Figures(2.35, 0.44, 0.44, 0.01, 1.0)),
    CorridorRun("bo-360-075-075", 136, Figures(2.5, 0.48, 0.52, 0.01, 1.0)),
    CorridorRun("bo-360-090-090", 214, Figures(3.91, 0.87, 0.91, 0.03, 1.0)),
    CorridorRun("bo-360-120-120", 307, Figures(4.62, 1.6, 1.63, 0.05, 1.0)),
    CorridorRun("bo-360-160-160", 309, Figures(4.44, 2.0, 2.2, 0.08, 0.96)),
    CorridorRun("bot-360-050-050", 130, Figures(2.3, 0.44, 0.47, 0.03, 0.73)),
    CorridorRun("bot-360-075-075", 127, Figures(3.25, 0.7, 0.71, 0.04, 0.74)),
    CorridorRun("bot-360-090-090", 212, Figures(4.15, 1.0, 1.05, 0.08, 0.72)),
    CorridorRun("bot-360-120-120", 221, Figures(4.67, 1.49, 1.47, 0.07, 0.76)),
    CorridorRun("bot-360-160-160", 306, Figures(4.37, 2.26, 2.1, 0.12, 0.78)),
    CorridorRun("bot-360-200-200", 308, Figures(4.44, 2.71, 2.85, 0.11, 0.74)),
    CorridorRun("bot-360-250-250", 304, Figures(4.43, 2.72, 2.84, 0.12, 0.67)),
)


def layout_of(run: CorridorRun) -> Layout:
    """A run's floor and people, under `calibration=experiment`."""
    half = run.widths[1] / 2
    corridor = box(-half, -_END, half, _END)
    elements = (_two_way if run.is_two_way else _one_way)(run, corridor)
    return override(Layout(elements=elements), {"calibration": "experiment"})


def figures_of(run: CorridorRun, times: np.ndarray, positions: np.ndarray) -> Figures:
    """Measure a replay. `positions` is (frames, people, 2), and NaN for who is not there."""
    width, y = run.widths[1], positions[..., 1]
    way = np.sign(y[np.isfinite(y).argmax(axis=0), np.arange(y.shape[1])])
    crossed = times[(y * way < 0).argmax(axis=0)]
    first, last = np.quantile(crossed, [0.3, 0.8])
    x, y = positions[(times >= first) & (times <= last)].T
    middle, end = np.abs(y) < 2, (y > -_END) & (y < -2)
    same = others = 0
    for across, inside in zip(x.T[::5], np.abs(y.T[::5]) < _END, strict=True):
        in_file = np.abs(across[inside] - across[inside, None]) < _SAME_FILE
        same += np.sum(in_file & (way[inside] == way[inside, None])) - inside.sum()
        others += in_file.sum() - inside.sum()
    return Figures(
        flow=float(0.5 * (len(crossed) - 1) / (last - first)),
        middle_density=float(middle.sum(axis=0).mean() / (4 * width)),
        end_density=float(end.sum(axis=0).mean() / (2 * width)),
        near_wall=float(np.mean(np.abs(x[middle]) > width / 2 - _NEAR_WALL)),
        same_way=same / others if run.is_two_way else math.nan,
    )


def _one_way(run: CorridorRun, corridor: shapely.Polygon) -> list[Element]:
    (entrance, width, door), side = run.widths, _WAITING_WIDTH / 2
    back = _ENTRANCE + run.has_door * run.people / _WAITING_DENSITY / _WAITING_WIDTH
    floor = [box(-side, _END, side, back), corridor, box(-side, -_ENTRANCE, side, -_END)]
    elements = [Room(shape=shapely.union_all(floor)), Exit(shape=_across(-side, side, -_ENTRANCE))]
    if not run.has_door:
        return [*elements, _entrance(run, 1, run.people)]
    for sign in (-1, 1):
        elements.append(Wall(shape=_across(sign * entrance / 2, sign * side, _ENTRANCE)))
        elements.append(Wall(shape=_across(sign * door / 2, sign * width / 2, -_END)))
    return [*elements, Crowd(shape=box(-side, _ENTRANCE, side, back), count=run.people)]


def _two_way(run: CorridorRun, corridor: shapely.Polygon) -> list[Element]:
    floor = [box(-4, _END, 4, _ENTRANCE), corridor, box(-4, -_ENTRANCE, 4, -_END)]
    elements: list[Element] = [Room(shape=shapely.union_all(floor))]
    for end in (-1, 1):
        names = [f"Exit {end} {sign}" for sign in (-1, 1)]
        for name, sign in zip(names, (-1, 1), strict=True):
            elements.append(Exit(name=name, shape=_across(2 * sign, 4 * sign, -end * _ENTRANCE)))
        choices = [[name] for name in names] if run.name.startswith("bot") else [names]
        for exits in choices:
            count = round(run.people / 2 / len(choices))
            elements.append(_entrance(run, end, count).changed(exits=exits))
    return elements


def _entrance(run: CorridorRun, end: int, count: int) -> Entrance:
    """Some of the people, with their share of the measured flow, and room to pass it."""
    flow = run.measured.flow
    half = max(run.widths[0], flow / (1 + run.is_two_way) / _ENTRANCE_FLOW) / 2
    shape = _across(-half, half, end * _ENTRANCE)
    return Entrance(shape=shape, count=count, rate=flow * count / run.people)


def _across(first: float, last: float, y: float) -> LineString:
    return LineString([(first, y), (last, y)])
