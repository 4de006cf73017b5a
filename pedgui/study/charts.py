"""A study's picture: a histogram of one variant, a curve over numbers, or else a comparison."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pedgui.study.design import Study
from pedgui.study.plots import COLOURS, MUTED, label, new_figure
from pedgui.study.statistics import Estimate, Summary, has_times

_MOST_COMPARED = 40


def study_chart(study: Study, summaries: Sequence[Summary]) -> Figure:
    """To be called within `styled`. Where no run clears, as in a loop, it shows the speed."""
    figure, (axes,) = new_figure(height=3.0)
    timed = has_times(summaries)
    if not any(summary.finished for summary in summaries):
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No run has finished.", ha="center", color=MUTED)
    elif len(summaries) == 1:
        _histogram(axes, summaries[0], timed)
    elif (along := _numeric_key(study)) is not None:
        _curves(axes, study, summaries, along, timed)
    else:
        _comparison(axes, study, summaries, timed)
        figure.set_figheight(max(2.4, 1 + 0.28 * min(len(summaries), _MOST_COMPARED)))
    if unclear := sum(len(it.finished) - it.statuses["cleared"] for it in summaries):
        shown = "they are not shown, and their variants have no mean" if timed else "speed is shown"
        axes.set_title(f"{unclear} of the runs did not clear: {shown}", color=COLOURS[1])
    return figure


def _quantity(timed: bool) -> str:
    return "Evacuation time (s)" if timed else "Mean speed (m/s)"


def _values(summary: Summary, timed: bool) -> list[float]:
    key = "evacuation_time_s" if timed else "mean_speed_m_s"
    return [record.figures[key] for record in summary.finished if key in record.figures]


def _estimate(summary: Summary, timed: bool) -> Estimate:
    return summary.time if timed else summary.of("mean_speed_m_s")


def _histogram(axes: Axes, summary: Summary, timed: bool) -> None:
    values, estimate = _values(summary, timed), _estimate(summary, timed)
    bins = min(30, max(5, round(1.5 * math.sqrt(len(values)))))
    axes.hist(values, bins, color=COLOURS[5], rwidth=0.94)
    digits = 1 if timed else 2
    if math.isfinite(estimate.mean):
        axes.axvline(estimate.mean, color=COLOURS[0], label=f"Mean {estimate.mean:.{digits}f}")
    if math.isfinite(estimate.ci95_low):
        interval = (estimate.ci95_low, estimate.ci95_high)
        axes.axvspan(
            *interval, color=COLOURS[0], alpha=0.2, lw=0, label="95 % interval of the mean"
        )
    if timed and math.isfinite(estimate.p95):
        text = f"95th percentile {estimate.p95:.1f}"
        axes.axvline(estimate.p95, color=COLOURS[1], linestyle="--", label=text)
    axes.set(xlabel=_quantity(timed), ylabel="Runs")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    _legend(axes)


def _numeric_key(study: Study) -> int | None:
    """The place of the key with the most numbers, if the others make few enough curves."""
    sizes = [len(values) if all(map(_is_number, values)) else 0 for values in study.varied.values()]
    if max(sizes) < 2 or len(study.variants) > len(COLOURS) * max(sizes):
        return None
    return sizes.index(max(sizes))


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _curves(
    axes: Axes, study: Study, summaries: Sequence[Summary], along: int, timed: bool
) -> None:
    key = list(study.varied)[along]
    curves: dict[str, list[tuple[float, Summary]]] = {}
    for summary in summaries:
        others = study.changes(summary.variant)
        x = float(others.pop(key))
        name = ", ".join(f"{other} = {value}" for other, value in others.items())
        curves.setdefault(name, []).append((x, summary))
    for (name, points), colour in zip(curves.items(), COLOURS, strict=False):
        points.sort(key=lambda point: point[0])
        xs = [x for x, _ in points]
        found = Estimate(*np.transpose([_estimate(summary, timed) for _, summary in points]))
        axes.plot(xs, found.mean, "o-", color=colour, label=label(name or "Mean", 50))
        axes.fill_between(xs, found.ci95_low, found.ci95_high, color=colour, alpha=0.2, lw=0)
        if timed:
            axes.plot(xs, found.p95, "_--", color=colour, linewidth=0.9)
        for x, summary in points:
            values = _values(summary, timed)
            axes.plot([x] * len(values), values, ".", color=colour, alpha=0.25, markersize=3)
    axes.fill_between([], [], color=MUTED, alpha=0.3, lw=0, label="95 % interval of the mean")
    if timed:
        axes.plot([], [], "--", color=MUTED, linewidth=0.9, label="95th percentile")
    if len(xs) <= 12 and np.diff(xs).min() > np.ptp(xs) / 15:
        axes.set_xticks(xs)
    axes.set(xlabel=label(study.title(key), 70), ylabel=_quantity(timed))
    axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
    _legend(axes)


def _comparison(axes: Axes, study: Study, summaries: Sequence[Summary], timed: bool) -> None:
    shown = summaries[:_MOST_COMPARED]
    rows = np.arange(len(shown))
    for row, summary in enumerate(shown):
        values = _values(summary, timed)
        axes.plot(values, [row] * len(values), "|", color=MUTED, alpha=0.5, markersize=7)
        if summary.records and not values:
            ended = " " + ", ".join(summary.statuses).replace("_", " ")
            axes.text(0, row, ended, color=COLOURS[1], va="center")
    found = Estimate(*np.transpose([_estimate(summary, timed) for summary in shown]))
    margin = np.subtract(found.ci95_high, found.mean)
    axes.errorbar(found.mean, rows, xerr=margin, fmt="o", label="Mean and its 95 % interval")
    if timed:
        axes.plot(found.p95, rows, "d", color=COLOURS[1], mfc="none", label="95th percentile")
    axes.set_yticks(rows, [label(", ".join(study.variants[it.variant]), 40) for it in shown])
    first = f" (the first {len(shown)} variants)" if len(shown) < len(summaries) else ""
    axes.set(xlabel=_quantity(timed) + first, ylim=(len(shown) - 0.5, -0.5))
    axes.set_xlim(0, 1.04 * axes.get_xlim()[1])
    axes.set_ylabel("\n".join(label(study.title(key), 24) for key in study.varied))
    _legend(axes)


def _legend(axes: Axes) -> None:
    handles, texts = axes.get_legend_handles_labels()
    if handles and axes.figure:
        columns = 3 if max(map(len, texts)) < 30 else 2
        axes.figure.legend(handles, texts, loc="outside lower center", ncols=columns)
