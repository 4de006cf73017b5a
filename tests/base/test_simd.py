"""Compiled vectors against NumPy."""

import numpy as np
import pytest

from pedgui.base import kernel_cache, simd
from pedgui.base.jit import lean_kernel


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setattr(kernel_cache.KernelCache, "load_overload", lambda *_: None)
    monkeypatch.setattr(kernel_cache.KernelCache, "save_overload", lambda *_: None)


def both_ways(function, *arrays):
    """What a function writes to its last argument, compiled and as plain Python."""
    written = np.full((2, 20, simd.WIDTH), -7, np.float32)
    lean_kernel(function)(*arrays, written[0])
    with np.errstate(all="ignore"):
        function(*arrays, written[1])
    return written


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_arithmetic_and_comparing_are_numpys_also_with_infinity_and_nan(dtype):
    def work(reals, whole, out):
        a, b, n = simd.load(reals, 0), simd.load(reals, 8), simd.load(whole, 1)
        simd.store(out[0], 0, a + b * 2 - 0.5)
        simd.store(out[1], 0, 3 / a - n / 2)
        simd.store(out[2], 0, (n * n - 3 & 6 | 1) + 0.5)
        simd.store(out[3], 0, 1 * (a < b) + 2 * (a <= b) + 4 * (a > b) + 8 * (a >= b))
        simd.store(out[4], 0, 1 * (a == b) + 2 * (a != b) + 4 * (n < 0))
        simd.store(out[5], 0, simd.where(~(a > 0) & (n != 2) | (b > 2), n, a))
        simd.store(out[6], 0, simd.least(a, b))
        simd.store(out[7], 0, simd.greatest(a, 0))
        simd.store(out[8], 0, simd.sqrt(simd.single(b)))
        simd.store(out[9], 0, simd.running_total(b) + simd.zeros())
        out[10, 0], out[10, 1], out[10, 2] = simd.total(b), simd.total(n), simd.lowest(b)
        out[10, 3], out[10, 4] = simd.count(a > 0), simd.bits_of(a > 0)
        out[10, 5], out[10, 6] = b[whole[0]], simd.bits_of(simd.mask_of(whole[0] * 41))

    reals = np.array(
        [1.5, -2, np.inf, np.nan, 0, 3, -np.inf, 7, 1.5, 4, 2, 1, 0.25, 9, 5, 6], dtype
    )
    compiled, plain = both_ways(work, reals, np.array([5, 2, -3, 0, 7, 1, -1, 4, 9], np.int32))
    np.testing.assert_allclose(compiled, plain, rtol=1e-6)
    assert compiled[10, :7].tolist() == [28.75, 19, 0.25, 4, 0b10100101, 9, 205]


def test_a_mask_keeps_loads_and_stores_to_its_places():
    def work(numbers, out):
        places = simd.places()
        simd.store(out[0], 0, simd.load_where(places >= 3, numbers, -3, -1))
        simd.store(out[1], 0, simd.load_where(places < 2, numbers, 8, -1))
        simd.store_where(places < 3, out[2], 5, simd.gather(numbers, 3 - places, 4))

    compiled, plain = both_ways(work, np.arange(10, 20, dtype=np.int32))
    np.testing.assert_array_equal(compiled, plain)
    assert compiled[:4].tolist() == [
        [-1, -1, -1, 10, 11, 12, 13, 14],
        [18, 19, -1, -1, -1, -1, -1, -1],
        [-7, -7, -7, -7, -7, 17, 16, 15],
        [-7] * 8,
    ]


def test_exp_is_as_exact_as_it_says_and_rises_to_the_end():
    near, far = np.linspace(0, 10, 8, dtype=np.float32), np.linspace(10, 80, 8, dtype=np.float32)
    np.testing.assert_allclose(simd.exp(near), np.exp(near), rtol=1e-3)
    assert (np.diff(simd.exp(far)) > 0).all() and np.isfinite(simd.exp(far)).all()


def test_an_array_with_gaps_is_refused():
    with pytest.raises(Exception, match="A vector cannot be taken"):
        lean_kernel(lambda array: simd.total(simd.load(array, 0)))(np.zeros(16)[::2])
