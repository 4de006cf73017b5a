"""Each person's route, and the field that it makes them follow."""

from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import unsigned
from pedgui.base.jit import inlined
from pedgui.navigation.fields import NO_FIELD, Fields, value_at

SHORTEST = -1  # in place of a portal or a node: the shortest way from there on
NO_GOAL = -1
_WELL_BEYOND = -1.0  # m behind a doorway


class Routes(NamedTuple):
    """A route is a few chosen portals and then the shortest way. Most are that alone."""

    # By person.
    goal: np.ndarray
    next_goal: np.ndarray  # to turn to at once on reaching this one, or NO_GOAL
    portal: np.ndarray  # the next chosen one, or SHORTEST
    rest: np.ndarray  # the node with the portal after that, or SHORTEST
    given_field: np.ndarray  # one to follow in place of the route, as to an incident; or NO_FIELD
    field: np.ndarray  # the one followed now; NO_FIELD without a way
    # Chosen portals as linked lists, which people share.
    nodes: np.ndarray  # (nodes, 2): a portal, and the next node or SHORTEST
    # By goal.
    goal_field: np.ndarray
    open_field: np.ndarray  # with nothing shut: those who are cut off wait where this is barred
    mobility: np.ndarray  # the row of the tables below
    # (mobilities, portals): the field to each, on empty floor and round the present crowds.
    plain_field: np.ndarray
    crowd_field: np.ndarray


@inlined
def may_turn(routes: Routes, person: int, to_go: float) -> bool:
    """Whether `steer` must follow a step onto a cell where the person's field is `to_go`."""
    is_past = (to_go <= 0) | (to_go == np.inf)
    is_past &= routes.portal[person] != SHORTEST
    return bool(is_past | (routes.next_goal[person] != NO_GOAL))


@inlined
def steer(fields: Fields, routes: Routes, person: int, cell: int) -> None:
    """Drop the portals that a person has passed, and set the field to follow from a cell."""
    field, goal = routes.given_field[person], unsigned(routes.goal[person])
    if routes.next_goal[person] != NO_GOAL and value_at(fields, routes.goal_field[goal], cell) <= 0:
        goal = routes.goal[person] = routes.next_goal[person]
        routes.next_goal[person], routes.portal[person], routes.rest[person] = (
            NO_GOAL,
            SHORTEST,
            SHORTEST,
        )
    if field != NO_FIELD:
        routes.portal[person] = routes.rest[person] = SHORTEST
    elif routes.portal[person] != SHORTEST:
        field = _to_chosen_portal(fields, routes, person, cell)
    if field == NO_FIELD:
        field = routes.goal_field[goal]
        if value_at(fields, field, cell) == np.inf:
            field = routes.open_field[goal]
    routes.field[person] = field if value_at(fields, field, cell) < np.inf else NO_FIELD


@inlined
def _to_chosen_portal(fields: Fields, routes: Routes, person: int, cell: int) -> int:
    """The field to the first portal not yet passed. Whoever has strayed gives the route up."""
    mobility = unsigned(routes.mobility[unsigned(routes.goal[person])])
    while routes.portal[person] != SHORTEST:
        portal, node = unsigned(routes.portal[person]), routes.rest[person]
        field: int = routes.crowd_field[mobility, portal]
        if value_at(fields, field, cell) == np.inf:
            field = routes.plain_field[mobility, portal]
        to_go = value_at(fields, field, cell)
        if 0 < to_go < np.inf:
            return field
        if to_go == np.inf or node == SHORTEST:
            break
        after = routes.plain_field[mobility, routes.nodes[node, 0]]
        if to_go > _WELL_BEYOND and value_at(fields, after, cell) == np.inf:
            return field  # between two openings that lie just behind one another
        routes.portal[person], routes.rest[person] = routes.nodes[node, 0], routes.nodes[node, 1]
    routes.portal[person] = routes.rest[person] = SHORTEST
    return NO_FIELD
