"""The same halls in JuPedSim, with its collision-free speed model and a step of 0.01 s."""

import time

import jupedsim
import numpy as np
from shapely import box

from benchmarks.halls import Hall

_STEP = 0.01  # s
_SPACING = 0.5  # m between the spots that people start on


def times_real_time(hall: Hall, duration: float) -> float:
    """Stepping alone: no set-up, no measuring and no trajectory file."""
    low, high = hall.doorway
    porch = box(hall.length, low, hall.length + 1, high)
    simulation = jupedsim.Simulation(
        model=jupedsim.CollisionFreeSpeedModel(),
        geometry=box(0, 0, hall.length, hall.depth).union(porch),
        dt=_STEP,
    )
    exit_ = simulation.add_exit_stage(box(hall.length + 0.2, low, hall.length + 1, high))
    journey = simulation.add_journey(jupedsim.JourneyDescription([exit_]))
    rng = np.random.default_rng(1)
    spots = np.mgrid[0.3 : hall.length - 0.3 : _SPACING, 0.3 : hall.depth - 0.3 : _SPACING]
    spots = spots.reshape(2, -1).T
    for x, y in spots[np.sort(rng.choice(len(spots), hall.people, replace=False))]:
        simulation.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                journey_id=journey,
                stage_id=exit_,
                position=(x, y),
                desired_speed=float(np.clip(rng.normal(1.34, 0.26), 0.69, 1.99)),
            )
        )
    began = time.perf_counter()
    simulation.iterate(round(duration / _STEP))
    return duration / (time.perf_counter() - began)
