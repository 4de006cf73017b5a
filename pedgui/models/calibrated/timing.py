"""When a step ends. That is on a frame, so that no straight line between two cuts a corner."""

import math

from pedgui.base.branchless import greatest, least
from pedgui.base.jit import inlined
from pedgui.models.calibrated.state import AT_ONCE, NEVER, StaticArrays, Walkers

_MOST_FRAMES = 1e6


@inlined
def begin_step(
    static: StaticArrays, walkers: Walkers, person: int, cell: int, cost: float, frame: int
) -> None:
    """Start a step from a cell, which is charged `cost` metres. The next frame gives its pace."""
    walker, step = walkers.walker[person], walkers.step[person]
    step.from_cell = step.to_cell = cell
    step.start_x = static.cells[cell].x + walkers.offset_x[person]
    step.start_y = static.cells[cell].y + walkers.offset_y[person]
    step.ends_at, step.share_a_frame = frame + 1, 1
    walker.budget += walker.pace * walkers.dt - cost
    walkers.looks_at[person], walkers.acts_at[person] = AT_ONCE, NEVER


@inlined
def go_on_at(walkers: Walkers, person: int, pace: float, frame: int) -> None:
    """Walk the rest of the step in hand at a pace in m/s, from this frame on."""
    walker, step = walkers.walker[person], walkers.step[person]
    frames_left = max(step.ends_at + 1 - frame, 0)
    budget = walker.budget - frames_left * walker.pace * walkers.dt if frames_left else 0.0
    reach = pace * walkers.dt
    frames = math.ceil(least(greatest(-budget / reach, 1.0), _MOST_FRAMES))
    walker.pace, walker.budget = pace, budget + frames * reach
    step.ends_at = frame - 1 + frames
    step.share_a_frame *= frames_left / frames
    walkers.acts_at[person] = NEVER if walker.waits else step.ends_at


@inlined
def stand_blocked(walkers: Walkers, person: int) -> None:
    """Lose a frame's walk for want of a free cell. No new pace is needed until a step begins."""
    walker = walkers.walker[person]
    walker.lag += walker.budget
    walker.budget, walkers.looks_at[person] = walker.pace * walkers.dt, NEVER
