"""The model against crowds measured in the laboratory, under `calibration=experiment`."""

from collections.abc import Callable

import numpy as np

from pedgui.layout.elements import Crowd
from pedgui.layout.layout import Layout
from pedgui.simulation.overrides import override
from pedgui.study.plots import REFERENCE, new_figure
from pedgui.validation.case import Findings, Plot, case
from pedgui.validation.cases.calibrated.corridor_runs import ARCHIVE
from pedgui.validation.cases.calibrated.gauges import corridor_speeds, flow_past, on_both_grids, rms
from pedgui.validation.cases.calibrated.openings import widened
from pedgui.validation.rows import between, near

# Computed with PedPy from the archive's trajectories, in windows of 2 s and bins of 0.25 people/m².
# Columns: density in people/m²; speed, its standard deviation, and forward speed in m/s.
_ONE_WAY = np.array(
    [
        (0.178, 1.428, 0.089, 1.425),
        (0.387, 1.447, 0.127, 1.442),
        (0.615, 1.415, 0.102, 1.41),
        (0.862, 1.32, 0.109, 1.316),
        (1.154, 1.214, 0.123, 1.209),
        (1.366, 1.119, 0.119, 1.114),
        (1.635, 1.026, 0.1, 1.02),
        (1.867, 0.783, 0.182, 0.771),
        (2.113, 0.634, 0.13, 0.618),
        (2.382, 0.524, 0.086, 0.502),
        (2.594, 0.477, 0.065, 0.454),
        (2.867, 0.388, 0.056, 0.359),
        (3.089, 0.334, 0.023, 0.295),
        (3.387, 0.325, 0.025, 0.29),
    ]
)
_TWO_WAY = np.array(
    [
        (0.417, 1.455, 0.098, 1.441),
        (0.614, 1.356, 0.134, 1.34),
        (0.885, 1.175, 0.111, 1.162),
        (1.102, 1.097, 0.114, 1.079),
        (1.376, 0.967, 0.096, 0.949),
        (1.642, 0.833, 0.072, 0.814),
        (1.857, 0.738, 0.074, 0.717),
        (2.111, 0.636, 0.081, 0.613),
        (2.355, 0.559, 0.043, 0.523),
        (2.633, 0.493, 0.041, 0.46),
        (2.88, 0.452, 0.025, 0.415),
    ]
)
_SEEDS = 5  # one run's two-way speed varies by up to 0.09 m/s, as lanes form or do not
_NARROWEST_FITTED = 0.95  # m
_NARROW = (
    "Below 0.95 m people turn their shoulders. The model's gain from that is fitted to thin doors, "
    "and is too large for a long passage."
)


@case(
    "measured-one-way",
    "Speed against density in one-way flow",
    source=f"26 {ARCHIVE}, doi:10.34735/ped.2009.14",
    layouts=("measured-one-way",),
)
def one_way() -> Findings:
    yield from _curve("measured-one-way", _ONE_WAY)


@case(
    "measured-two-way",
    "Speed against density in two-way flow",
    source=f"23 {ARCHIVE}",
    layouts=("measured-two-way",),
)
def two_way() -> Findings:
    yield from _curve("measured-two-way", _TWO_WAY)


@case(
    "measured-door",
    "Flow through a thin door at the end of a corridor",
    source="experiments of Forschungszentrum Jülich",
    layouts=("measured-door",),
)
def door() -> Findings:
    flows = {0.7: 1.62, 0.95: 1.76, 1.2: 2.32, 2.0: 3.82}
    yield from _flows("measured-door", flows, 24, lambda it, w: it.with_changed("Door", width=w))


@case(
    "measured-bottleneck",
    "Flow through a bottleneck 2.8 m long",
    source="Seyfried et al. 2009",
    layouts=("measured-bottleneck",),
)
def bottleneck() -> Findings:
    yield from _flows("measured-bottleneck", {0.8: 1.29, 1.0: 1.90, 1.2: 2.36}, 10.4, widened)


def _curve(name: str, measured: np.ndarray) -> Findings:
    densities, speeds, spread, forward = measured.T
    figure, (speed_axes, flow_axes) = new_figure(2)
    speed_axes.errorbar(
        densities, speeds, spread, fmt=".-", color=REFERENCE, lw=1, label="measured"
    )
    flow_axes.plot(densities, densities * forward, ".-", color=REFERENCE, lw=1)
    for (grid, layout), marker in zip(on_both_grids(name), "sh", strict=True):
        keys = [f"{crowd.name}.density" for crowd in layout.of(Crowd)]
        filled = (
            override(layout, dict.fromkeys(keys, it / len(keys))) for it in densities.tolist()
        )
        runs = [[corridor_speeds(it, 30, seed) for seed in range(1, _SEEDS + 1)] for it in filled]
        ours, ours_forward = np.mean(runs, axis=1).T
        for what, error in (("speed", ours - speeds), ("forward speed", ours_forward - forward)):
            quantity = f"RMS error of {what} over {len(densities)} densities, {grid}"
            yield between(quantity, rms(error), high=0.08, unit="m/s", reference="0").calibration()
        speed_axes.plot(densities, ours, marker, label=grid)
        flow_axes.plot(densities, densities * ours_forward, marker)
    speed_axes.set(xlabel="Density (people/m²)", ylabel="Speed (m/s)", ylim=(0, None))
    flow_axes.set(
        xlabel="Density (people/m²)", ylabel="Forward flow (people/(m·s))", ylim=(0, None)
    )
    speed_axes.legend()
    yield Plot(
        figure,
        f"Means of {_SEEDS} seeds over 60 s, after 30 s. "
        "The bars are one standard deviation of the measurements.",
    )


def _flows(
    name: str, measured: dict[float, float], x: float, resize: Callable[[Layout, float], Layout]
) -> Findings:
    for width, flow in measured.items():
        for grid, layout in on_both_grids(name):
            ours, quantity = flow_past(resize(layout, width), x, 5), f"Flow at {width} m, {grid}"
            row = near(quantity, ours, flow, percent=10, unit="people/s")
            yield row.calibration() if width >= _NARROWEST_FITTED else row.known_gap(_NARROW)
