"""Works out the advice for a layout."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from pedgui.base.cores import cores
from pedgui.base.errors import InputError
from pedgui.base.progress import Progress, silent
from pedgui.base.words import seconds_text
from pedgui.layout.elements import Walkway
from pedgui.layout.layout import Layout
from pedgui.models.calibrated.model import Calibrated
from pedgui.models.scene import Scene
from pedgui.simulation.capacity.bound import capacity_of, is_bounded, refuse_periodic
from pedgui.simulation.capacity.result import Capacity
from pedgui.simulation.overrides import override
from pedgui.simulation.preparation import prepare
from pedgui.study.advice.binding import what_binds
from pedgui.study.advice.loads import Loads
from pedgui.study.advice.moved_walls import layout_for
from pedgui.study.advice.ranking import FIRST_SEEDS, LOOKED_AT_AGAIN, MORE_SEEDS, TRIED_STEPS, rank
from pedgui.study.advice.result import Advice
from pedgui.study.advice.room import find_widenables
from pedgui.study.advice.sizing import USUAL_RUNS, Sizing
from pedgui.study.advice.trials import Outcome, Spread, Trials, Use, run_trial
from pedgui.study.advice.widenable import STEP, Design, Widenable, changes_of
from pedgui.study.cluster import spread_on_cluster
from pedgui.study.workers import Pool

_MEASURED_SEEDS = range(2)
_MOST_RANKED = 24
_NO_ROOM = "its walls leave no room"
_ON_A_CLUSTER = 16  # tasks to make of a round of runs


def advise(
    layout: Layout,
    target: float | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Advice:
    """Rank doors, exits and stairs by what 0.3 m more gains, and find widths that meet a target.

    `target` is in seconds, for the 95th percentile; the layout's `target_time` if None. The runs
    are made in `jobs` processes, or on the Dask cluster at `scheduler`. A layout that cannot run,
    or does not clear, raises `InputError`.
    """
    target = layout.simulation.target_time if target is None else target
    if target is not None and not 0 < target < math.inf:
        raise InputError(f"The target must be a time above 0 s, not {target}.")
    refuse_periodic(layout)
    progress("Finding what can be widened", 0.0)
    bare = _without_pictures(layout)
    preparation = prepare(bare)
    if not preparation.runnable_scene().head_count:
        raise InputError("The layout has no people. Add a crowd or an entrance.")
    scene = preparation.runnable_scene() if is_bounded(bare) else _scene(bare)
    widenables, not_tried = find_widenables(scene)
    widenables, steps = _as_far_as_they_open(scene, widenables, progress)
    not_tried |= {it.name: _NO_ROOM for n, it in enumerate(widenables) if n not in steps}
    warnings = [problem.message for problem in preparation.problems]

    with _workers(jobs, scheduler) as (spread, count):
        trials = Trials(bare, widenables, spread, count, progress)
        trials.expected = (min(len(steps), _MOST_RANKED) + 2) * len(FIRST_SEEDS)
        trials.expected += (LOOKED_AT_AGAIN + 1) * (len(MORE_SEEDS) - len(FIRST_SEEDS))
        trials.expected += USUAL_RUNS * (target is not None)
        measured = _require_cleared(trials.outcomes(trials.as_drawn, _MEASURED_SEEDS, True))
        uses = _mean_uses(measured)
        busiest = sorted(steps, key=lambda number: _business(widenables[number], uses))[::-1]
        for number in busiest[_MOST_RANKED:]:
            not_tried[widenables[number].name] = f"{_MOST_RANKED} others have longer queues"
        trials.activity = "Widening each in turn"
        ranking, together = rank(trials, {n: steps[n] for n in busiest[:_MOST_RANKED]})
        as_drawn = _require_cleared(trials.outcomes(trials.as_drawn, FIRST_SEEDS))
        ranked = {gain.name for gain in ranking} | set(not_tried)
        not_tried |= {it.name: "a run did not clear" for it in widenables if it.name not in ranked}
        mean = float(np.mean([outcome.seconds for outcome in as_drawn]))
        advice = Advice(layout, mean, tuple(ranking), together, not_tried, 0, (), target)
        if target is not None:
            advice = _sized(advice, trials, Sizing(trials, Loads(scene, widenables, uses), target))
        elif not any(gain.helps for gain in (*ranking, *filter(None, [together]))):
            binds, explanation = what_binds(measured, _bound(bare))
            advice = replace(advice, binds=binds, explanation=explanation)
    warnings += [f"Some trial runs did not clear. {text}" for text in trials.complaints[:1]]
    return replace(advice, runs=trials.runs, warnings=tuple(warnings))


def _sized(advice: Advice, trials: Trials, sizing: Sizing) -> Advice:
    trials.activity = "Sizing the openings"
    if sized := sizing.search():
        return replace(
            advice,
            changes=tuple(changes_of(trials.widenables, sized.design)),
            added_m=round(sum(sized.design) * STEP, 2),
            p95_s=sized.p95,
            fresh_runs=len(sized.times),
        )
    times, bound = trials.times(sizing.widest, FIRST_SEEDS), _bound(trials.layout_of(sizing.widest))
    binds, why = what_binds(trials.outcomes(sizing.widest, _MEASURED_SEEDS, True), bound)
    sentences = []
    if np.isfinite(times).all():
        mean, most = seconds_text(float(times.mean())), seconds_text(float(times.max()))
        sentences.append(
            f"With all as wide as the walls allow, runs take {mean} on average and up to {most}."
        )
    if bound and bound.lower_bound_s > (advice.target_s or 0):
        check = bound.checks[0]
        sentences.append(f"By the hand check, {check.title} takes at least {check.time_text}.")
    sentences.append(why)
    return replace(advice, binds=binds, explanation=" ".join(filter(None, sentences)))


def _bound(layout: Layout) -> Capacity | None:
    scene = prepare(layout).scene if is_bounded(layout) else None
    return capacity_of(scene, 0) if scene else None


@contextmanager
def _workers(jobs: int | None, scheduler: str | None) -> Iterator[tuple[Spread, int]]:
    """How to spread trials, and over about how many workers."""
    if scheduler:
        yield (
            lambda tasks, tick: spread_on_cluster(run_trial, tasks, scheduler, tick),
            _ON_A_CLUSTER,
        )
        return
    with Pool(run_trial, jobs or cores()) as pool:
        yield pool.spread, jobs or cores()


def _without_pictures(layout: Layout) -> Layout:
    levels = tuple(level.changed(underlay=None) for level in layout.levels)
    return layout.changed(background=None, underlay=None, levels=levels)


def _scene(layout: Layout) -> Scene:
    return prepare(override(layout, {"model": Calibrated.name})).runnable_scene()


def _as_far_as_they_open(
    scene: Scene, widenables: Sequence[Widenable], progress: Progress
) -> tuple[list[Widenable], dict[int, int]]:
    """The widenables with no more steps than add clear width, and the steps to rank each by.

    A stair is ranked even if its walls would have to move, as they seldom leave any room.
    """
    now = _clear_widths(scene.layout, widenables, (0,) * len(widenables))

    def gained(design: Design) -> list[int]:
        progress("Finding what can be widened", 0.0)
        more = (_clear_widths(scene.layout, widenables, design) - now) / STEP
        return np.fmin(design, np.maximum(np.floor(more + 0.5), 0)).astype(int).tolist()

    most = gained(tuple(it.most for it in widenables))
    widenables = [replace(it, most=steps) for it, steps in zip(widenables, most, strict=True)]
    tried = [min(it.most, TRIED_STEPS) for it in widenables]
    stairs = [TRIED_STEPS * isinstance(it.elements[0], Walkway) for it in widenables]
    if any(own > steps for own, steps in zip(stairs, tried, strict=True)):
        tried = list(map(max, tried, gained(tuple(stairs))))
    return widenables, {number: steps for number, steps in enumerate(tried) if steps}


def _clear_widths(layout: Layout, widenables: Sequence[Widenable], design: Design) -> np.ndarray:
    """By widenable: its narrowest opening in metres. NaN where that cannot be told."""
    grid = prepare(layout_for(layout, widenables, design)).grid
    widths: dict[str, float] = {}
    for opening in grid.openings if grid else ():
        if opening.element:
            name = opening.element.name
            widths[name] = min(opening.width, widths.get(name, math.inf))
    return np.array(
        [
            min((widths[e.name] for e in it.elements if e.name in widths), default=math.nan)
            for it in widenables
        ]
    )


def _require_cleared(outcomes: list[Outcome]) -> list[Outcome]:
    for outcome in outcomes:
        if outcome.complaint:
            raise InputError(f"Advice needs a layout that clears. {outcome.complaint}")
    return outcomes


def _mean_uses(outcomes: Sequence[Outcome]) -> dict[str, Use]:
    runs = [outcome.uses or {} for outcome in outcomes]
    return {name: Use(*np.mean([run[name] for run in runs], axis=0).tolist()) for name in runs[0]}


def _business(widenable: Widenable, uses: Mapping[str, Use]) -> tuple[float, float]:
    own = [uses[element.name] for element in widenable.elements if element.name in uses]
    return sum(use.queued for use in own), sum(use.people for use in own)
