"""The three stages of a step of the TVD Runge-Kutta scheme, for one group."""

from typing import NamedTuple

import numpy as np

from pedgui.base.branchless import greatest, least, single
from pedgui.base.jit import inlined, lean_kernel
from pedgui.models.continuum.faces import Faces, OpeningFaces
from pedgui.models.continuum.fluxes import limit_opening_faces, other_fluxes, regular_fluxes
from pedgui.models.continuum.law import Law
from pedgui.models.continuum.state import Stream
from pedgui.models.continuum.steering import find_headings, find_others, find_speeds
from pedgui.navigation.sweeping import Sweeper

#: For each stage: the weight of its Euler step against the step's start, and of its fluxes.
STAGES = ((1.0, 1 / 6), (1 / 4, 1 / 6), (2 / 3, 2 / 3))
_SENDABLE = single(1 - 2e-6)  # of a cell's people, so that rounding never sends more than it has
_NONE = single(0)


class Step(NamedTuple):
    """What all groups share in a step. Each writes only its own rows."""

    dt: float
    blocked: np.ndarray
    onlookers: np.ndarray  # people by cell; empty if no incident can draw any
    content: np.ndarray  # (groups, cells)
    between: np.ndarray  # (2, groups, cells): after the first stage and the second
    old_headings: np.ndarray  # (groups, 2, cells)
    headings: np.ndarray
    left: np.ndarray


@lean_kernel
def take_stages(
    law: Law,
    faces: Faces,
    opening_faces: OpeningFaces,
    sweeper: Sweeper,
    step: Step,
    stream: Stream,
    group: int,
    first: int,
    last: int,
) -> None:
    """Take the stages `first` to `last`. All groups must end one before any takes the next."""
    heading, potential = step.headings[group], sweeper.values[group]
    for stage in range(first, last + 1):
        present = step.content if stage == 0 else step.between[stage - 1]
        result = step.content[group] if stage == 2 else step.between[stage, group]
        find_others(faces, stream, group, present, step.old_headings, step.onlookers)
        find_speeds(law, faces, stream, present[group], len(present) > 1)
        if stage == 0:
            find_headings(faces, sweeper, stream, group, step.blocked, heading)
        regular_fluxes(law, faces, stream, heading, step.blocked, step.dt)
        other_fluxes(
            law, faces, stream, heading, potential, faces.open_to[group], step.blocked, step.dt
        )
        limit_opening_faces(law, faces, opening_faces, stream, step.dt)
        _cover_outflow(faces, stream, present[group])
        _apply(faces, stream, step.content[group], present[group], result, stage)
    if last == 2:
        for link in range(step.left.shape[1]):
            step.left[group, link] += stream.moved[faces.inner + link]
            stream.moved[faces.inner + link] = 0


@lean_kernel
def report(faces: Faces, stream: Stream, sent: np.ndarray) -> None:
    """Add the net moves since the last report to `sent` (cells, slots)."""
    for face in range(faces.inner):
        sent[faces.start[face], faces.slots[face, 0]] += greatest(stream.moved[face], 0.0)
        sent[faces.end[face], faces.slots[face, 1]] += greatest(-stream.moved[face], 0.0)
        stream.moved[face] = 0


@lean_kernel
def _cover_outflow(faces: Faces, stream: Stream, present: np.ndarray) -> None:
    """Find the share of its outflow that each cell can send, so that no density turns negative."""
    outflow, flux = stream.covered, stream.flux
    for cell in range(len(outflow)):
        outflow[cell] = 1e-30
    for run in faces.runs:
        face, count, start, end = _span(run)
        for step in range(count):
            outflow[start + step] += greatest(flux[face + step], _NONE)
        for step in range(count):
            outflow[end + step] += greatest(-flux[face + step], _NONE)
    for face in range(faces.regular, len(flux)):
        outflow[_sender(faces, flux, face)] += abs(flux[face])
    for cell in range(len(outflow)):
        stream.covered[cell] = least(_SENDABLE * single(present[cell]) / outflow[cell], single(1))


@lean_kernel
def _apply(
    faces: Faces,
    stream: Stream,
    at_start: np.ndarray,
    present: np.ndarray,
    result: np.ndarray,
    stage: int,
) -> None:
    """Move the covered part of each flux, and mix the outcome with the step's start."""
    weight, flux_weight = STAGES[stage]
    flux, covered = stream.flux, stream.covered
    for cell in range(len(result)):
        result[cell] = (1 - weight) * at_start[cell] + weight * present[cell]
    for run in faces.runs:
        face, count, start, end = _span(run)
        for step in range(count):
            forward, backward = covered[start + step], covered[end + step]
            people = flux[face + step] * (forward if flux[face + step] > _NONE else backward)
            flux[face + step] = people
            stream.moved[face + step] += flux_weight * people
            result[start + step] -= weight * people
        for step in range(count):
            result[end + step] += weight * flux[face + step]
    for face in range(faces.regular, len(flux)):
        people = flux[face] * covered[_sender(faces, flux, face)]
        stream.moved[face] += flux_weight * people
        result[faces.start[face]] -= weight * people
        result[faces.end[face]] += weight * people * (face < faces.inner)


@inlined
def _sender(faces: Faces, flux: np.ndarray, face: int) -> int:
    return faces.start[face] if flux[face] > 0 else faces.end[face]


@inlined
def _span(run: np.ndarray) -> tuple[int, int, int, int]:
    """Unsigned, as in `regular_fluxes`."""
    return np.uint64(run[0]), np.uint64(run[1]), np.uint64(run[3]), np.uint64(run[4])  # type: ignore[return-value]
