"""Who changes route to avoid a queue."""

import math
from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import greatest, least, unsigned
from pedgui.base.jit import inlined, lean_kernel
from pedgui.navigation.fields import Fields, value_at
from pedgui.navigation.paths import (
    COMMON_SPEED,
    Graph,
    Path,
    announce,
    fill_lengths,
    spell_out,
    time_to_target,
)
from pedgui.navigation.routes import SHORTEST, Routes, steer
from pedgui.navigation.search import QuickestWays
from pedgui.navigation.waits import Waits, forget_arrivals, wait_at, work_out

#: A change must gain this much, and as much again for each earlier one, or people would dither.
LEAST_GAIN = 2.0  # s
_LEAST_SHARE = 0.04  # of the time still to go
_SIDE_BY_SIDE = 10.0  # m; between portals that are nearer, as in a row of gates, less of it counts
_SEEN_QUEUE = 0.25  # of the wait at the next portal: decides between routes that end together
_CROWDED_PACE = 0.85  # share of the free speed that people count on


class Choosers(NamedTuple):
    """By person."""

    cell: np.ndarray
    last_cell: np.ndarray  # when the fields round crowds were last looked at, or -1
    free_speed: np.ndarray  # m/s
    delay: np.ndarray  # s still to wait before moving
    changes: np.ndarray  # of route, on the way to the present target
    # What `foresee_queues` finds.
    next_portal: np.ndarray  # -1 if there is none, or it is shut
    length: np.ndarray  # m to the target
    lost: np.ndarray  # s that the queues will cost
    # What `compare_routes` finds.
    gain: np.ndarray  # s
    wanted: np.ndarray  # a portal whose field is needed to judge it, or -1


@lean_kernel
def foresee_queues(
    graph: Graph,
    fields: Fields,
    routes: Routes,
    waits: Waits,
    people: Choosers,
    ids: np.ndarray,
    path: Path,
) -> int:
    """Work out every queue and what it costs each person. Returns the portals on all routes."""
    forget_arrivals(waits)
    total = 0
    for number in ids:
        person = unsigned(number)
        cell, goal = unsigned(people.cell[person]), unsigned(routes.goal[person])
        steer(fields, routes, person, cell)
        portal, mobility = routes.portal[person], unsigned(routes.mobility[goal])
        length = value_at(fields, routes.goal_field[goal], cell)
        if portal != SHORTEST and graph.portals.start[portal] != graph.region[cell]:
            portal = routes.portal[person] = routes.rest[person] = SHORTEST
        first = graph.first_portal[goal, cell] if portal == SHORTEST else portal
        count = spell_out(graph, routes.nodes, goal, first, routes.rest[person], path)
        if portal != SHORTEST:
            to_portal = value_at(fields, routes.plain_field[mobility, portal], cell)
            if to_portal < np.inf:
                length = greatest(length, to_portal + path.rest[0])
        for at in range(count):
            if not graph.may_choose[mobility, path.portal[at]]:
                first = -1  # waits for a door, and is not driven off by the others who do
        people.next_portal[person], people.length[person] = first, length
        if first >= 0:
            announce(graph, waits, path, count, length, people.delay[person], 1.0)
            total += count
    for opening in range(len(waits.used)):
        work_out(waits, opening)
    for number in ids:
        person = unsigned(number)
        first, length = people.next_portal[person], people.length[person]
        count = spell_out(
            graph, routes.nodes, routes.goal[person], first, routes.rest[person], path
        )
        delay = people.delay[person]
        time, _ = time_to_target(graph, waits, path, count, length, delay, COMMON_SPEED)
        people.lost[person] = time - delay - length / COMMON_SPEED if count else 0.0
    return total


@lean_kernel
def compare_routes(
    graph: Graph,
    fields: Fields,
    routes: Routes,
    waits: Waits,
    ways: QuickestWays,
    people: Choosers,
    ids: np.ndarray,
    old: Path,
    new: Path,
    node_of: np.ndarray,
    nodes: int,
    change: bool,
) -> int:
    """Set each person's `gain` by the best other route, and if `change`, take it where it pays.

    The queues follow each change at once, so that not everyone runs to one free door. `node_of`
    holds each portal's latest node. Returns how many `nodes` are in use afterwards.
    """
    for person in ids:
        people.gain[person], people.wanted[person] = 0.0, -1
        goal, cell, delay = routes.goal[person], people.cell[person], people.delay[person]
        speed = _CROWDED_PACE * people.free_speed[person]
        portal, length = _best_option(graph, fields, routes, waits, ways, people, person, speed)
        if portal < 0:
            continue
        count, onward = 0, portal
        while onward >= 0:
            new.portal[count], onward = onward, ways.onward[onward]
            count += 1
        fill_lengths(graph, goal, new, count)
        first, old_length = people.next_portal[person], people.length[person]
        old_count = spell_out(graph, routes.nodes, goal, first, routes.rest[person], old)
        before, old_wait = time_to_target(graph, waits, old, old_count, old_length, delay, speed)
        after, new_wait = time_to_target(graph, waits, new, count, length, delay, speed)
        gain = before - after
        if gain > -1.0 and graph.portals.doorway[portal] != graph.portals.doorway[first]:
            gain += _SEEN_QUEUE * (old_wait - new_wait)
        share = _LEAST_SHARE * _how_far_apart(graph, first, portal)
        if gain < (1 + people.changes[person]) * (LEAST_GAIN + share * (before - delay)):
            continue
        people.gain[person] = gain
        if value_at(fields, routes.plain_field[routes.mobility[goal], portal], cell) == np.inf:
            people.wanted[person] = portal
        elif change:
            announce(graph, waits, old, old_count, old_length, delay, -1.0)
            announce(graph, waits, new, count, length, delay, 1.0)
            _work_out_path(graph, waits, old, old_count)
            _work_out_path(graph, waits, new, count)
            routes.rest[person], nodes = _keep_path(graph, routes, goal, new, count, node_of, nodes)
            routes.portal[person] = people.next_portal[person] = portal
            people.length[person] = length
            people.changes[person] += delay == 0
    return nodes


@inlined
def _best_option(
    graph: Graph,
    fields: Fields,
    routes: Routes,
    waits: Waits,
    ways: QuickestWays,
    people: Choosers,
    person: int,
    speed: float,
) -> tuple[int, float]:
    """The most promising portal out of a person's region, and the metres to the target by it."""
    portals, cell, goal = graph.portals, people.cell[person], routes.goal[person]
    region, shortest = graph.region[cell], value_at(fields, routes.goal_field[goal], cell)
    best, best_length, best_time = -1, 0.0, np.inf
    for portal in ways.options[ways.first_option[region] : ways.first_option[region + 1]]:
        field = routes.plain_field[routes.mobility[goal], portal]
        to_portal = value_at(fields, field, cell)
        if to_portal == np.inf:  # not solved this far, so a lower bound will do
            x = portals.near[portal, 0] - graph.centres[cell, 0]
            y = portals.near[portal, 1] - graph.centres[cell, 1]
            straight = math.sqrt(x * x + y * y) - portals.radius[portal]
            to_portal = greatest(straight, fields.reach[field])
        length = greatest(shortest, to_portal + ways.length[portal])
        arrival = people.delay[person] + (length - ways.length[portal]) / COMMON_SPEED
        wait = wait_at(waits, portals.crossing[portal], arrival) if length < np.inf else 0.0
        time = length / speed + greatest(wait, ways.later_wait[portal]) + _SEEN_QUEUE * wait
        time += LEAST_GAIN * portals.is_corner[portal]
        if time < best_time:
            best, best_length, best_time = portal, length, time
    return best, best_length


@inlined
def _how_far_apart(graph: Graph, first: int, second: int) -> float:
    """From 0 for two doorways side by side, to 1 for distant ones or routes that part later."""
    portals = graph.portals
    if portals.doorway[first] == portals.doorway[second]:
        return 1.0
    x, y = (
        portals.near[first, 0] - portals.near[second, 0],
        portals.near[first, 1] - portals.near[second, 1],
    )
    return least(math.sqrt(x * x + y * y) / _SIDE_BY_SIDE, 1.0)


@inlined
def _work_out_path(graph: Graph, waits: Waits, path: Path, count: int) -> None:
    for portal in path.portal[:count]:
        crossing = graph.portals.crossing[portal]
        for entry in range(waits.first[crossing], waits.first[crossing + 1]):
            work_out(waits, waits.opening[entry])


@inlined
def _keep_path(
    graph: Graph, routes: Routes, goal: int, path: Path, count: int, node_of: np.ndarray, nodes: int
) -> tuple[int, int]:
    """Make nodes of a path from its second portal to where it joins the shortest way."""
    while count > 1 and graph.onward[goal, path.portal[count - 2]] == path.portal[count - 1]:
        count -= 1
    node = SHORTEST
    for at in range(count - 1, 0, -1):
        portal = path.portal[at]
        if node_of[portal] == SHORTEST or routes.nodes[node_of[portal], 1] != node:
            routes.nodes[nodes, 0], routes.nodes[nodes, 1] = portal, node
            node_of[portal] = nodes
            nodes += 1
        node = node_of[portal]
    return node, nodes
