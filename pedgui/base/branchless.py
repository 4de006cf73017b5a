"""Small helpers that keep jumps out of hot loops, where a wrong guess costs more than the work."""

from collections.abc import Callable
from typing import cast

import numpy as np

from pedgui.base.jit import inlined

#: A number as float32, of which a processor takes twice as many at once. Any other would widen it.
single = cast(Callable[[float], float], np.float32)

# Each shift of this number starts with five bits of its own.
_DE_BRUIJN = 0x077CB531
_PLACES = np.argsort([(_DE_BRUIJN << place & 0xFFFFFFFF) >> 27 for place in range(32)])


@inlined
def least(a: float, b: float) -> float:
    """One instruction, where `min` tests for NaN."""
    return a if a < b else b


@inlined
def greatest(a: float, b: float) -> float:
    """One instruction, where `max` tests for NaN."""
    return a if a > b else b


@inlined
def unsigned(index: int) -> int:
    """An index that numba need not test for counting from the end. It must not be negative."""
    return np.int64(np.uint32(index))  # type: ignore[return-value]


@inlined
def lowest_bit(bits: int) -> int:
    """The place of the lowest of up to 32 bits that is set. `bits &= bits - 1` clears it.

    A set of slots kept as bits costs less than a list, whose stores hold up the loads after them.
    """
    return unsigned(_PLACES[np.uint64(((bits & -bits) * _DE_BRUIJN & 0xFFFFFFFF) >> 27)])


@inlined
def digits(chance: float, place: int) -> float:
    """Another uniform number, from a random one's digits after 12 bits times `place` (1 to 3)."""
    shifted = chance * (1 << 12 * place)
    return shifted - int(shifted)
