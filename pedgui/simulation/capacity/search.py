"""Finds the tightest sets of openings, as the dual of a linear programme of the greatest flow."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_diag, coo_array, csr_array, diags_array, hstack

from pedgui.models.scene import Scene
from pedgui.simulation.capacity.checks import Check
from pedgui.simulation.capacity.cuts import Cuts
from pedgui.simulation.capacity.result import TIED
from pedgui.simulation.capacity.ways import Traffic

_MOST_UNKNOWNS = 40_000  # beyond that, all people are routed as one kind
_NAMELESS = 1.01  # so that of a door and an equal gap beside it, the door is named
_START_SHARES = (0.6, 0.25)  # of the people; the late ones alone are tried too
_REFINEMENTS = 2
_MOST_TIED = 12


def tightest_cuts(scene: Scene, cuts: Cuts, runners_up: int) -> list[Check]:
    """Checks of the exits, of the tightest set, of those as tight, and of so many next ones."""
    search = _Search(scene, cuts)
    search.add(np.arange(len(cuts.limits.most)) < len(scene.exits))
    for start in search.start_times():
        for _ in range(_REFINEMENTS):
            if not search.solve(start):
                break
    misses = 0
    for _ in range(_MOST_TIED if runners_up else 0):
        best, before = search.time, len(search.checks)
        search.relieve()
        search.solve(0)
        misses += all(check.seconds < best - TIED for check in search.checks[before:])
        if misses >= runners_up:
            break
    return search.checks


class _Search:
    def __init__(self, scene: Scene, cuts: Cuts) -> None:
        self._cuts, ways = cuts, cuts.ways
        self.checks: list[Check] = []
        self._tried: set[bytes] = set()
        self._found: list[np.ndarray] = []
        self._slack = np.ones(len(cuts.limits.most))
        self._slack[: len(scene.grid.openings)] = [
            1 if opening.element else _NAMELESS for opening in scene.grid.openings
        ]
        self._traffic = ways.traffic
        if sum(int(traffic.allowed.sum()) for traffic in ways.traffic) > _MOST_UNKNOWNS:
            self._traffic = [_as_one(ways.traffic)]
        flow, count = cuts.limits.flow, len(ways.start)
        self._top_flow = flow.max(axis=1)
        # Someone who crosses in the slower direction takes more than one person's turn.
        turns = sum(
            (crosses @ diags_array(self._top_flow / flow[:, forward])).tocsr()
            for forward, crosses in enumerate(ways.crosses)
        )
        ends = np.append(ways.start, ways.end), np.tile(np.arange(count), 2)
        balance = coo_array((np.repeat([1.0, -1.0], count), ends), (ways.nodes, count)).tocsr()
        self._inner = np.arange(ways.nodes) != ways.outside
        own = [np.flatnonzero(traffic.allowed) for traffic in self._traffic]
        self._balance = block_diag([balance[self._inner][:, each] for each in own], "csr")
        self._turns = hstack([csr_array(turns)[each].T for each in own], "csr")
        onward = np.min([traffic.onward for traffic in ways.traffic], axis=0)
        way, opening = ways.crosses_any.tocoo().coords
        self._walks = np.full((len(flow), 2), np.inf)
        metres = np.column_stack([ways.approach, onward])[way]
        np.minimum.at(self._walks, opening, metres / cuts.top_speeds.max())

    @property
    def time(self) -> float:
        return max((check.seconds for check in self.checks), default=0.0)

    def start_times(self) -> list[int]:
        """Places in the starts' times: the first, and those after which some shares remain."""
        left = self._cuts.starts.expected.sum(axis=0)
        late = (int(np.searchsorted(-left, -share * left[0])) for share in _START_SHARES)
        return list(dict.fromkeys([0, *(min(place, len(left) - 1) for place in late)]))

    def add(self, is_cut: np.ndarray) -> bool:
        """Check a set of openings. False if that has been done before."""
        if is_cut.tobytes() in self._tried:
            return False
        self._tried.add(is_cut.tobytes())
        if check := self._cuts.check(is_cut):
            self.checks.append(check)
            self._found.append(is_cut)
        return True

    def relieve(self) -> None:
        """Let the tightest set that is left pass anything, so that the next shows."""
        left = [n for n, is_cut in enumerate(self._found) if self._slack[is_cut].max() < np.inf]
        if left:
            self._slack[self._found[max(left, key=lambda n: self.checks[n].seconds)]] = np.inf

    def solve(self, start: int) -> bool:
        """Check the set that passes the least share of those who start from a time. True if new."""
        cuts, most = self._cuts, self._passed(start) * self._slack
        people = cuts.starts.expected[:, start]
        demand = np.concatenate(
            [
                ((people[t.cohorts] @ cuts.shares[t.cohorts]) * t.has_way_out)[self._inner]
                for t in self._traffic
            ]
        )
        limited = np.flatnonzero(np.isfinite(most))
        if not len(limited) or not demand.any() or self.time == np.inf:
            return False
        # The last unknown is the share of the people that gets out.
        solution = linprog(
            np.append(np.zeros(self._turns.shape[1]), -1),
            hstack([self._turns[limited], csr_array((len(limited), 1))]),
            most[limited],
            hstack([self._balance, csr_array(-demand[:, None])]),
            np.zeros(len(demand)),
            method="highs-ds",
        )
        if not solution.success:
            return False
        prices = np.zeros(len(most))
        prices[limited] = -solution.ineqlin.marginals
        are_new = [self.add(prices > share * prices.max()) for share in (1e-6, 0.6)]
        return any(are_new)

    def _passed(self, start: int) -> np.ndarray:
        """By opening: about the most people in the time found so far, and at least one."""
        limits, begin = self._cuts.limits, self._cuts.starts.times[start]
        end = min(max(self.time, begin + 1), 1e9)
        approach, onward = np.minimum(self._walks, (end - begin) / 3).T
        _, seconds = limits.spells(np.arange(len(limits.most)), begin + approach, end - onward)
        return np.asarray(np.maximum(np.minimum(1 + seconds * self._top_flow, limits.most), 1))


def _as_one(kinds: list[Traffic]) -> Traffic:
    return kinds[0]._replace(
        cohorts=np.concatenate([traffic.cohorts for traffic in kinds]),
        allowed=np.any([traffic.allowed for traffic in kinds], axis=0),
        has_way_out=np.any([traffic.has_way_out for traffic in kinds], axis=0),
    )
