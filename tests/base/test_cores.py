import os

import pytest

from pedgui.base.cores import cores, helping_threads, most_threads

on_several_cores = pytest.mark.skipif(
    not hasattr(os, "sched_getaffinity") or cores() < 2, reason="needs Linux and two cores"
)


@on_several_cores
def test_helpers_get_other_cores_and_the_caller_gets_all_back_even_after_an_error():
    allowed = os.sched_getaffinity(0)
    with pytest.raises(KeyError), helping_threads(1) as threads:
        own, others = os.sched_getaffinity(0), threads.submit(os.sched_getaffinity, 0).result()
        raise KeyError
    assert own and others and own.isdisjoint(others) and own | others == allowed
    assert os.sched_getaffinity(0) == allowed


@on_several_cores
def test_without_helpers_a_thread_keeps_its_cores():
    allowed = os.sched_getaffinity(0)
    with helping_threads(0):
        assert os.sched_getaffinity(0) == allowed


@pytest.mark.parametrize(("limit", "expected"), [("1", 1), ("3", 3), ("", None), ("0", None)])
def test_a_run_keeps_to_its_share_of_threads(limit, expected, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", limit)
    assert most_threads() == (expected or cores())
