"""When a step ends. That is on a frame, so that no straight line between two cuts a corner."""

import math

from pedgui.base.branchless import greatest, least
from pedgui.base.jit import inlined
from pedgui.models.calibrated.log import note_timing
from pedgui.models.calibrated.state import AT_ONCE, NEVER, Walkers

_MOST_FRAMES = 1e6


@inlined
def begin_step(walkers: Walkers, person: int, cell: int, cost: float, frame: int) -> None:
    """Start a step from a cell, which is charged `cost` metres. The next frame gives its pace."""
    walker = walkers.walker[person]
    walker.came_from, walker.ends_at = cell, frame + 1
    walker.budget += walker.pace * walkers.dt - cost
    walkers.looks_at[person], walkers.acts_at[person] = AT_ONCE, NEVER


@inlined
def go_on_at(walkers: Walkers, person: int, pace: float, frame: int) -> None:
    """Walk the rest of the step in hand at a pace in m/s, from this frame on."""
    walker, reach = walkers.walker[person], pace * walkers.dt
    frames_left = max(walker.ends_at + 1 - frame, 0)
    budget = (walker.budget - frames_left * walker.pace * walkers.dt) * (frames_left > 0)
    frames = math.ceil(least(greatest(-budget / reach, 1.0), _MOST_FRAMES))
    walker.pace, walker.budget, walker.ends_at = pace, budget + frames * reach, frame - 1 + frames
    walkers.acts_at[person] = NEVER if walker.waits else walker.ends_at
    note_timing(walkers.log, person, walker.ends_at)


@inlined
def stand_blocked(walkers: Walkers, person: int) -> None:
    """Lose a frame's walk for want of a free cell. No new pace is needed until a step begins."""
    walker = walkers.walker[person]
    walker.lag += walker.budget
    walker.budget, walkers.looks_at[person] = walker.pace * walkers.dt, NEVER
