"""How many people cross each face in one stage of a step (eq. 7)."""

import numpy as np

from pedgui.base.branchless import greatest, least, single
from pedgui.base.jit import inlined, lean_kernel
from pedgui.models.continuum.faces import Faces, OpeningFaces
from pedgui.models.continuum.law import Law, decay
from pedgui.models.continuum.state import Stream

_SMOOTH = single(4e-6)  # WENO's ε, for twice the flux
_TWO, _HALF = single(2), single(0.5)


@lean_kernel
def regular_fluxes(
    law: Law, faces: Faces, stream: Stream, heading: np.ndarray, blocked: np.ndarray, dt: float
) -> None:
    """Third-order WENO on the Lax-Friedrichs split, as far as the receiving cell has room."""
    density, supply, share, speed = stream.density, stream.supply, stream.share, stream.speed
    free = single(law.free_speed)
    for run in faces.runs:
        along, scale = heading[faces.axis[run[0]]], single(faces.width[run[0]] * dt)
        face, count = np.uint64(run[0]), np.uint64(run[1])
        # Unsigned, so that no check for negative indices keeps the loop from being vectorized.
        before, start = np.uint64(run[2]), np.uint64(run[3])
        end, after = np.uint64(run[4]), np.uint64(run[5])
        for step in range(count):
            a, b, c, d = before + step, start + step, end + step, after + step
            forward = _weno(
                density[a] * (speed[a] * along[a] + free),
                density[b] * (speed[b] * along[b] + free),
                density[c] * (speed[c] * along[c] + free),
            )
            backward = _weno(
                density[d] * (speed[d] * along[d] - free),
                density[c] * (speed[c] * along[c] - free),
                density[b] * (speed[b] * along[b] - free),
            )
            most = supply[c] * share[b] * single(blocked[c] <= blocked[b])
            most_back = supply[b] * share[c] * single(blocked[b] <= blocked[c])
            flux = greatest(least(_HALF * (forward + backward), most), -most_back)
            stream.flux[face + step] = flux * scale


@inlined
def _weno(behind: float, here: float, ahead: float) -> float:
    """The value at the face ahead. All four are twice the split flux."""
    back, front = here - behind, ahead - here
    rough_back, rough_front = _SMOOTH + back * back, _SMOOTH + front * front
    back_weight, front_weight = rough_front * rough_front, _TWO * rough_back * rough_back
    return here + _HALF * (back_weight * back + front_weight * front) / (back_weight + front_weight)


@lean_kernel
def other_fluxes(
    law: Law,
    faces: Faces,
    stream: Stream,
    heading: np.ndarray,
    potential: np.ndarray,
    open_to: np.ndarray,
    blocked: np.ndarray,
    dt: float,
) -> None:
    """Cut cells send the lesser of demand and supply downhill; exits take the demand."""
    for face in range(faces.regular, faces.inner):
        axis, flux = faces.axis[face], 0.0
        sender, receiver = faces.start[face], faces.end[face]
        for sign in (1.0, -1.0):
            if axis >= 0:
                along = sign * heading[axis, sender]
            else:
                drop = potential[sender] - potential[receiver]
                along = drop / (faces.length[face] * stream.cost[sender])
            if along > 0 and blocked[receiver] <= blocked[sender]:
                supply = stream.supply[receiver] * stream.share[sender]
                flux += sign * least(along, 1.0) * least(_demand(law, stream, sender), supply)
            sender, receiver = receiver, sender
        stream.flux[face] = flux * faces.width[face] * dt
    for face in range(faces.inner, len(faces.start)):
        demand = _demand(law, stream, faces.start[face]) * open_to[face - faces.inner]
        stream.flux[face] = demand * faces.width[face] * dt


@inlined
def _demand(law: Law, stream: Stream, cell: int) -> float:
    """A packed cell still sends at capacity: its own slow flow would jam a door for good."""
    if _total(stream, cell) < law.critical:
        return float(stream.density[cell] * stream.speed[cell])
    return float(law.capacity * stream.share[cell] * decay(law.beta * stream.conflict[cell]))


@inlined
def _total(stream: Stream, cell: int) -> float:
    return float(stream.density[cell] + stream.others[cell])


@lean_kernel
def limit_opening_faces(
    law: Law, faces: Faces, opening_faces: OpeningFaces, stream: Stream, dt: float
) -> None:
    """Hold each opening to the capacity of its true width, which groups share by their numbers."""
    for opening in range(len(opening_faces.width)):
        across = opening_faces.faces[
            opening_faces.first[opening] : opening_faces.first[opening + 1]
        ]
        flux = own = everyone = 0.0
        for face in across:
            flux += abs(stream.flux[face])
            own += stream.density[faces.start[face]] + stream.density[faces.end[face]]
            everyone += _total(stream, faces.start[face]) + _total(stream, faces.end[face])
        most = law.capacity * opening_faces.width[opening] * dt * own
        if flux * everyone > most:
            for face in across:
                stream.flux[face] *= most / (flux * everyone)
