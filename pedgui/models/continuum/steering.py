"""From densities to speeds, and from speeds to the quickest direction (eqs. 1, 2 and 4-6)."""

import math

import numpy as np

from pedgui.base.branchless import least, single
from pedgui.base.jit import inlined, lean_kernel
from pedgui.models.continuum.faces import Faces
from pedgui.models.continuum.law import Law, decay, supply_at
from pedgui.models.continuum.state import Stream
from pedgui.navigation.sweeping import Sweeper, solve, upwind_drop

#: Of a metre in an incident's core. It is finite, so that those caught inside find their way
#: out, and those whose way is cut off wait at the edge.
_CORE_COST = 1e4  # s/m
#: A thinner trace stays where it is, before it sinks to numbers that processors are slow with.
_TRACE = single(1e-10)  # people


@lean_kernel
def find_others(
    faces: Faces,
    stream: Stream,
    group: int,
    content: np.ndarray,
    headings: np.ndarray,
    onlookers: np.ndarray,
) -> None:
    """Fill `others` and `conflict`. The last step's `headings` (groups, 2, cells) give ψ."""
    per_area, others, conflict = faces.per_area, stream.others, stream.conflict
    for cell in range(len(onlookers)):
        others[cell] = onlookers[cell] * per_area[cell]
    # The first group overwrites the last stage's sums, which saves a pass to clear them.
    add_density, add_conflict = len(onlookers) > 0, False
    x, y = headings[group, 0], headings[group, 1]
    for other in range(len(content)):
        if other != group:
            theirs, u, v = content[other], headings[other, 0], headings[other, 1]
            for cell in range(len(theirs)):
                density = _density(theirs[cell], per_area[cell])
                crossing = (single(1) - x[cell] * u[cell] - y[cell] * v[cell]) * density * density
                others[cell] = others[cell] + density if add_density else density
                conflict[cell] = conflict[cell] + crossing if add_conflict else crossing
            add_density = add_conflict = True


@lean_kernel
def find_speeds(
    law: Law, faces: Faces, stream: Stream, own: np.ndarray, several_groups: bool
) -> None:
    """Fill `density`, `share`, `speed` and `supply` for a group's content (eq. 1)."""
    free_speed, alpha, beta = single(law.free_speed), single(law.alpha), single(law.beta)
    for cell in range(len(own)):
        density = _density(own[cell], faces.per_area[cell])
        total = density + stream.others[cell]
        speed = free_speed * decay(alpha * total * total)
        stream.density[cell], stream.share[cell] = density, density / (total + _TRACE * _TRACE)
        stream.supply[cell] = supply_at(law, total, total * speed)
        stream.speed[cell] = speed
    if several_groups:
        for cell in range(len(own)):
            stream.speed[cell] *= decay(beta * stream.conflict[cell])


@inlined
def _density(people: float, per_area: float) -> float:
    return single(people) * per_area if single(people) > _TRACE else single(0)


@lean_kernel
def find_headings(
    faces: Faces,
    sweeper: Sweeper,
    stream: Stream,
    group: int,
    blocked: np.ndarray,
    heading: np.ndarray,
) -> None:
    """Solve for the time to the exits, and fill `heading` (2, cells) with its steepest descent."""
    cost, x, y = stream.cost, heading[0], heading[1]
    for cell in range(len(cost)):
        cost[cell] = single(1) / stream.speed[cell] + _CORE_COST * blocked[cell]
    solve(sweeper, group, cost)
    time = sweeper.values[group]
    for run in faces.cell_runs:
        first, east, west = np.uint64(run[0]), np.uint64(run[2]), np.uint64(run[3])
        north, south = np.uint64(run[4]), np.uint64(run[5])
        for step in range(np.uint64(run[1])):
            here = first + step
            scale = single(1) / single(cost[here] * sweeper.spacing)
            x[here] = scale * upwind_drop(time[here], time[east + step], time[west + step])
            y[here] = scale * upwind_drop(time[here], time[north + step], time[south + step])
    # What the neighbours leave of a unit vector points through the exit.
    for link in range(len(faces.outward)):
        cell = faces.start[faces.inner + link]
        if sweeper.to_goal[group, cell] == faces.length[faces.inner + link]:
            rest = math.sqrt(1 - least(x[cell] ** 2 + y[cell] ** 2, 1.0))
            u, v = x[cell] + rest * faces.outward[link, 0], y[cell] + rest * faces.outward[link, 1]
            length = math.sqrt(u * u + v * v) + 1e-12
            x[cell], y[cell] = u / length, v / length
