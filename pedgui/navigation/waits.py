"""Foresees the wait at each opening, from when everyone would arrive there unhindered."""

import math
from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined
from pedgui.grid.grid import LinkOpenings

# Period p starts p² / 9 seconds from now: short ones tell places in a queue apart.
_PERIODS = 128
_SCALE = 3.0


class Waits(NamedTuple):
    """By opening, and in seconds."""

    work: np.ndarray  # (openings, periods): how long those who arrive in each take to pass
    backlog: np.ndarray  # (openings, periods): the wait of someone who arrives at its start
    used: np.ndarray  # how many periods hold arrivals
    peak: np.ndarray  # the longest wait
    # What each crossing of the grid passes.
    first: np.ndarray
    opening: np.ndarray
    headway: np.ndarray  # between two people


def no_waits(crossed: LinkOpenings, headways: np.ndarray) -> Waits:
    """Empty queues. `headways` is (openings, 2): seconds a person, backward and forward."""
    count = len(headways)
    return Waits(
        work=np.zeros((count, _PERIODS), np.float32),
        backlog=np.zeros((count, _PERIODS + 1), np.float32),
        used=np.zeros(count, np.int64),
        peak=np.zeros(count),
        first=crossed.first,
        opening=crossed.opening,
        headway=headways[crossed.opening, crossed.forward.astype(int)],
    )


@inlined
def forget_arrivals(waits: Waits) -> None:
    """Empty every queue."""
    for opening in range(len(waits.used)):
        for period in range(waits.used[opening]):
            waits.work[opening, period] = 0
        waits.used[opening], waits.peak[opening] = 0, 0


@inlined
def expect(waits: Waits, crossing: int, arrival: float, people: float) -> None:
    """Add people who come to a crossing `arrival` seconds from now, or take them away."""
    period = unsigned(int(least(_SCALE * math.sqrt(greatest(arrival, 0.0)), float(_PERIODS))))
    if period < _PERIODS:
        for entry in _entries(waits, crossing):
            opening = unsigned(waits.opening[entry])
            waits.work[opening, period] += people * waits.headway[entry]
            waits.used[opening] = max(waits.used[opening], period + 1)


@inlined
def work_out(waits: Waits, opening: int) -> None:
    """Bring an opening's waits up to date with its arrivals."""
    backlog = peak = 0.0
    for period in range(waits.used[opening]):
        backlog = greatest(0.0, backlog + waits.work[opening, period] - _duration(period))
        waits.backlog[opening, period + 1], peak = backlog, greatest(peak, backlog)
    waits.peak[opening] = peak


@inlined
def wait_at(waits: Waits, crossing: int, arrival: float) -> float:
    """Seconds that someone waits who comes to a crossing `arrival` seconds from now."""
    place = _SCALE * math.sqrt(greatest(arrival, 0.0))
    longest = 0.0
    for entry in _entries(waits, crossing):
        opening = unsigned(waits.opening[entry])
        period = unsigned(min(int(place), waits.used[opening]))
        wait = waits.backlog[opening, period] - (arrival - (period / _SCALE) ** 2)
        if period < waits.used[opening]:
            wait += (place - period) * waits.work[opening, period]
        longest = greatest(longest, wait)
    return longest


@inlined
def peak_wait(waits: Waits, crossing: int) -> float:
    """The longest that anyone waits at a crossing, in seconds."""
    longest = 0.0
    for entry in _entries(waits, crossing):
        longest = greatest(longest, waits.peak[waits.opening[entry]])
    return longest


@inlined
def _entries(waits: Waits, crossing: int) -> range:
    first = waits.first
    return range(np.uint32(first[unsigned(crossing)]), np.uint32(first[unsigned(crossing + 1)]))


@inlined
def _duration(period: int) -> float:
    return (2 * period + 1) / _SCALE**2
