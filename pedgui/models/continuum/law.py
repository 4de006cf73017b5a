"""Speed against density (eq. 1), and what a cell can send and receive."""

import math
from typing import NamedTuple

from pedgui.base.branchless import greatest, least, single
from pedgui.base.jit import inlined

_JAM = 2.7  # critical densities; the speed there is under 3 % of the free speed
_MOST_DECAY = 12.0
_SERIES = tuple(single(1 / math.factorial(power)) for power in range(6, -1, -1))


class Law(NamedTuple):
    """The constants of eq. 1, and the limits that follow from them."""

    free_speed: float  # m/s
    alpha: float
    beta: float
    critical: float  # people/m² at which the flow peaks
    jam: float  # people/m² at which a cell takes no more
    capacity: float  # people/(m·s)


def law_of(free_speed: float, alpha: float, beta: float) -> Law:
    """The law for a free speed in m/s, and α and β in m⁴."""
    critical = 1 / math.sqrt(2 * alpha)
    capacity = critical * free_speed * math.exp(-0.5)
    return Law(free_speed, alpha, beta, critical, _JAM * critical, capacity)


@inlined
def decay(exponent: float) -> float:
    """exp(−exponent) to five digits, and never zero. Unlike `math.exp` it is vectorized."""
    x, value = least(single(exponent), single(_MOST_DECAY)) * single(-1 / 32), single(0)
    for factor in _SERIES:
        value = value * x + factor
    for _ in range(5):
        value *= value
    return value


@inlined
def supply_at(law: Law, density: float, flow: float) -> float:
    """What a cell can take a metre and second, given the `flow` at its density."""
    room = single(law.free_speed / 2) * greatest(single(law.jam) - density, single(0))
    return single(law.capacity) if density < single(law.critical) else least(flow, room)
