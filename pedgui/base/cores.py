"""How much can run at once."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def most_threads() -> int:
    """How many threads one run may use. A study's workers get a share of the cores each."""
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return int(limit) if limit.isdecimal() and int(limit) else cores()


@contextmanager
def helping_threads(count: int) -> Iterator[ThreadPoolExecutor]:
    """Threads that share short pieces of work with this one, and end with the block.

    Linux, above all in a virtual machine, wakes a thread on the core of the one that woke it, so
    that the two take turns. Within the block, this thread and the others keep to separate cores.
    """
    allowed = _cores_from_own() if count else []
    share = max(len(allowed) // (count + 1), 1)
    own, others = (allowed[:share], allowed[share:]) if len(allowed) > 1 else ([], [])
    try:
        _keep_to(own)
        with ThreadPoolExecutor(max(count, 1), "helping", _keep_to, (others,)) as threads:
            yield threads
    finally:
        _keep_to(allowed)


def _cores_from_own() -> list[int]:
    """The cores that this thread may use, from the one that it is on. None if that is unknown."""
    try:
        own = int(Path("/proc/thread-self/stat").read_bytes().rpartition(b")")[2].split()[36])
        return sorted(os.sched_getaffinity(0), key=lambda core: (core < own, core))
    except (OSError, AttributeError, IndexError, ValueError):
        return []


def _keep_to(allowed: list[int]) -> None:
    if allowed:
        with suppress(OSError):
            os.sched_setaffinity(0, allowed)
