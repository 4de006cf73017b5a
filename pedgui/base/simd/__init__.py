"""Vectors of eight numbers, on which a kernel works with one instruction and without jumps.

They take the arithmetic, comparing and bitwise operators, with each other or with a number, and
`vector[place]`. In plain Python they are NumPy arrays, and these functions say what the compiled
ones do. A number takes the vector's type, so float32 stays float32. Nothing checks an index.
"""

from typing import Any, TypeAlias

import numpy as np

from pedgui.base.jit import inlined
from pedgui.base.simd import instructions
from pedgui.base.simd.vector_type import WIDTH as WIDTH
from pedgui.base.simd.vector_type import compiled_as

Vector: TypeAlias = Any  # of bool, int32, float32 or float64


@compiled_as(instructions.zeros)
def zeros() -> Vector:
    """Zeros of float32, to add to."""
    return np.zeros(WIDTH, np.float32)


@compiled_as(instructions.places)
def places() -> Vector:
    """The numbers from 0 to 7."""
    return np.arange(WIDTH, dtype=np.int32)


@compiled_as(instructions.load)
def load(array: np.ndarray, start: int) -> Vector:
    """`array[start : start + 8]`."""
    return gather(array, start + places())


@compiled_as(instructions.load_where)
def load_where(mask: Vector, array: np.ndarray, start: int, otherwise: float) -> Vector:
    """As `load`, but it reads only the places in `mask`. The others may lie outside the array."""
    loaded = np.full(WIDTH, otherwise, array.dtype)
    loaded[mask] = gather(array, start + places()[mask])
    return loaded


@compiled_as(instructions.store)
def store(array: np.ndarray, start: int, values: Vector) -> None:
    """Write to `array[start : start + 8]`."""
    array[start + places()] = values


@compiled_as(instructions.store_where)
def store_where(mask: Vector, array: np.ndarray, start: int, values: Vector) -> None:
    """Write the places in `mask` to `array[start : start + 8]`."""
    array[start + places()[mask]] = values[mask]


@compiled_as(instructions.gather)
def gather(array: np.ndarray, indices: Vector, start: int = 0) -> Vector:
    """`array[start + indices]`. No index counts from the end."""
    if (start + indices < 0).any():
        raise IndexError(f"{start + indices} has an index below zero.")
    return np.asarray(array)[start + indices]


@compiled_as(instructions.prefetch)
def prefetch(array: np.ndarray, index: int) -> None:
    """Have the processor bring `array[index]` into its cache, without waiting for it."""


@compiled_as(instructions.where)
def where(mask: Vector, chosen: Vector, otherwise: Vector) -> Vector:
    """`chosen` in the places of `mask`, and `otherwise` in the rest. One may be a number."""
    return np.where(mask, chosen, otherwise)


@compiled_as(instructions.least)
def least(first: Vector, second: Vector) -> Vector:
    """The smaller in each place; `second` where one is NaN."""
    return np.where(first < second, first, second)


@compiled_as(instructions.greatest)
def greatest(first: Vector, second: Vector) -> Vector:
    """The larger in each place; `second` where one is NaN."""
    return np.where(first > second, first, second)


@compiled_as(instructions.single)
def single(vector: Vector) -> Vector:
    """As float32, which is quicker than float64."""
    return vector.astype(np.float32)


@compiled_as(instructions.sqrt)
def sqrt(vector: Vector) -> Vector:
    """The square roots."""
    return np.sqrt(vector)


@compiled_as(instructions.total)
def total(vector: Vector) -> float:
    """The sum of the eight."""
    return float(vector.sum())


@compiled_as(instructions.lowest)
def lowest(vector: Vector) -> float:
    """The smallest of the eight."""
    return float(vector.min())


@compiled_as(instructions.running_total)
def running_total(vector: Vector) -> Vector:
    """The sum up to and including each place."""
    return np.cumsum(vector, dtype=vector.dtype)


@compiled_as(instructions.count)
def count(mask: Vector) -> int:
    """How many places are set."""
    return int(mask.sum())


@compiled_as(instructions.bits_of)
def bits_of(mask: Vector) -> int:
    """A whole number that has bit n set if place n is. See `lowest_bit`."""
    return int(mask @ (1 << places()))


@compiled_as(instructions.mask_of)
def mask_of(bits: int) -> Vector:
    """The reverse of `bits_of`."""
    return bits >> places() & 1 == 1


@inlined
def exp(vector: Vector) -> Vector:
    """The powers of e, for numbers from 0 to 80. Up to 10, they are within 0.1 %."""
    small = vector * (1 / 32)
    power = 1 + small * (1 + small * (1 / 2 + small * (1 / 6 + small * (1 / 24))))
    for _ in range(5):
        power = power * power
    return power
