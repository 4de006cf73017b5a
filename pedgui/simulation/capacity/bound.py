"""Works out the hand check of a layout, and holds runs to it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pedgui.base.errors import InputError
from pedgui.base.progress import Progress, silent
from pedgui.base.words import seconds_text
from pedgui.layout.elements import Entrance, Incident, Zone
from pedgui.layout.layout import Layout
from pedgui.models.calibrated.buckets import build_buckets
from pedgui.models.calibrated.calibration import CALIBRATIONS
from pedgui.models.calibrated.model import Calibrated
from pedgui.models.calibrated.parameters import CalibratedParameters
from pedgui.models.entrance_openings import find_entrance_openings
from pedgui.models.scene import Scene
from pedgui.simulation.capacity.checks import Check
from pedgui.simulation.capacity.cohorts import Cohort, find_cohorts, from_last_wait
from pedgui.simulation.capacity.cuts import Cuts
from pedgui.simulation.capacity.limits import Limits, find_limits
from pedgui.simulation.capacity.result import Capacity
from pedgui.simulation.capacity.search import tightest_cuts
from pedgui.simulation.capacity.services import service_checks
from pedgui.simulation.capacity.walking import Walking
from pedgui.simulation.capacity.walks import longest_walk
from pedgui.simulation.capacity.ways import Ways
from pedgui.simulation.overrides import model_parameters, override
from pedgui.simulation.preparation import prepare

#: The share by which a run may be quicker than the bound before it warns.
TOLERANCE = 0.03
_RUNNERS_UP = 2


class Building(NamedTuple):
    """A scene as the hand check sees it."""

    at_sources: list[Cohort]
    cohorts: list[Cohort]  # the same, from their last wait for a set time
    limits: Limits
    ways: Ways


def capacity(layout: Layout, progress: Progress = silent) -> Capacity:
    """The hand check: a lower bound on the evacuation time, and what sets it.

    It has the flows and speeds of the model `calibrated`. A layout that cannot run raises
    `InputError`.
    """
    refuse_periodic(layout)
    preparation = prepare(override(layout, {"model": Calibrated.name}), progress)
    scene = preparation.runnable_scene()
    progress("Finding the tightest openings", 0.9)
    warnings = [problem.message for problem in preparation.problems]
    if not is_bounded(layout):
        model = layout.simulation.model
        warnings.insert(0, f"The bound is for the model 'calibrated'. '{model}' may beat it.")
    return replace(capacity_of(scene), warnings=tuple(warnings))


def refuse_periodic(layout: Layout) -> None:
    """Raise an `InputError` if the layout is one that nobody leaves."""
    if layout.simulation.periodic:
        raise InputError("Nobody leaves a periodic corridor, so it has no evacuation time.")


def is_bounded(layout: Layout) -> bool:
    """Whether the hand check holds for the layout's own runs."""
    settings = layout.simulation
    return settings.model.strip().casefold() == Calibrated.name and not settings.periodic


def capacity_of(scene: Scene, runners_up: int = _RUNNERS_UP) -> Capacity:
    """The hand check of a scene of `calibrated`, with so many looser sets of openings."""
    if not scene.head_count or not (building := building_of(scene)):
        return Capacity((), ())
    at_sources, cohorts, limits, ways = building
    cuts = Cuts(scene, cohorts, limits, ways)
    checks = tightest_cuts(scene, cuts, runners_up)
    if walk := longest_walk(scene, cohorts, ways):
        checks = [walk, *(check for check in checks if not _is_only_a_walk(check, walk))]
    checks += filter(None, [cuts.trapped(cohorts)])
    checks += service_checks(scene, at_sources)
    return Capacity(_distinct(checks), tuple(_left_out(scene, ways)))


def building_of(scene: Scene) -> Building | None:
    """The people, limits and ways of a scene of `calibrated`; None if there is nobody."""
    parameters = model_parameters(scene.layout)
    assert isinstance(parameters, CalibratedParameters)
    calibration = CALIBRATIONS[parameters.calibration]
    if not (at_sources := find_cohorts(scene, calibration)):
        return None
    cohorts = [from_last_wait(scene, cohort) for cohort in at_sources]
    flow = parameters.specific_flow or calibration.specific_flow
    entrances, times = scene.kept(find_entrance_openings), (0.0, scene.layout.simulation.duration)
    phases = [build_buckets(scene.grid, entrances, calibration, flow, time) for time in times]
    limits = find_limits(scene, phases)
    walking = Walking(scene, calibration.free_speed, min(c.speeds[0] for c in cohorts))
    ways = Ways(scene, cohorts, limits, phases[0].of_entrance, walking)
    return Building(at_sources, cohorts, limits, ways)


def beaten_bound(scene: Scene, seconds: float) -> list[str]:
    """A warning if a run that cleared in so many seconds was quicker than is possible."""
    if not is_bounded(scene.layout):
        return []
    found = scene.kept(capacity_of, 0)
    if seconds >= (1 - TOLERANCE) * found.lower_bound_s:
        return []
    bound = found.lower_bound_s
    least = f"at least {seconds_text(bound)}" if math.isfinite(bound) else "for ever"
    return [
        f"The run took {seconds_text(seconds)}, but by the hand check {found.checks[0].title} "
        f"takes {least}. That is a fault of pedgui's: do not rely on this time, and report it."
    ]


def _is_only_a_walk(check: Check, walk: Check) -> bool:
    """Whether so few pass some openings that it would be wrong to name those."""
    no_queue = check.seconds < max(row.lost for row in check.rows) + 0.05
    return no_queue and check.seconds < walk.seconds + 0.5


def _distinct(checks: list[Check]) -> tuple[Check, ...]:
    """The longest first, and of those about the same things only the longest."""
    kept: dict[tuple[str, frozenset[str]], Check] = {}
    for check in sorted(checks, key=lambda check: -round(check.seconds, 2)):
        kept.setdefault((check.kind, frozenset(check.names)), check)
    return tuple(kept.values())


def _left_out(scene: Scene, ways: Ways) -> Iterator[str]:
    layout, sources = scene.layout, [source.element for source in scene.sources]
    yield "slowing in crowds"
    if len(scene.exits) > 1:
        yield "uneven use of the exits"
    if any(source.via for source in sources):
        yield "detours to stops and services"
    if layout.of(Zone):
        yield "zones"
    if layout.of(Incident):
        yield "incidents"
    if any(traffic.rides for traffic in ways.traffic):
        yield "a lift's longer trips, and who chooses it"
    if any(isinstance(source, Entrance) and source.delay for source in sources):
        yield "all but the least delay of arrivals"
    if scene.last_arrival == math.inf:
        yield "those who arrive after the run's duration"
