"""Speed and memory of whole runs, with measuring and rerouting on."""

import resource
import statistics
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from shapely import LineString

from benchmarks import peer
from benchmarks.halls import HALLS
from pedgui import Entrance, Simulation
from pedgui.export.trajectories import trajectory_writer
from pedgui.simulation.run import Run

_REPEATS = 3
_BESIDE_PEER = 15  # runs for each of JuPedSim's, as one is over before a busy spell is
_PEER_SPANS = {1_000: 60.0, 10_000: 10.0}  # simulated seconds that both programs are timed over
_MINUTE = 60.0


def measure() -> dict[str, float]:
    """Each figure is a median of three runs. Compiling and rasterizing are left out."""
    figures = {}
    for people, span in _PEER_SPANS.items():
        # In turns, so that a busy spell of the machine hits both.
        turns = [
            (
                _speed(people, span, runs=_BESIDE_PEER),
                _speed(people, span, runs=_BESIDE_PEER, one_core=True),
                peer.times_real_time(HALLS[people], span),
            )
            for _ in range(_REPEATS)
        ]
        ours, one_core, theirs = map(statistics.median, zip(*turns, strict=True))
        label = f"{people:,} people, first {span:.0f} s"
        figures[f"calibrated, {label}: times real time"] = ours
        figures[f"JuPedSim, {label}: times real time"] = theirs
        figures[f"calibrated, {label}: times as fast as JuPedSim"] = ours / theirs
        figures[f"calibrated, {label}: the same, on one core"] = one_core / theirs
    for people in _PEER_SPANS:
        figures[f"calibrated, {people:,} people, until empty: times real time"] = _speed(people)
    small, large = _speed(10_000, _MINUTE), _speed(100_000, _MINUTE)
    label = "calibrated, 100,000 people, first minute"
    figures[f"{label}: times real time"] = large
    figures[f"{label}: cost a person, against 10,000"] = small / large / 10
    figures[f"{label}: peak MB"] = peak_memory(_largest_run, _MINUTE)
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh_process:
        pace, peak = fresh_process.submit(_million).result()
    figures["calibrated, 1,000,000 people, first 10 s: times real time"] = pace
    figures["calibrated, 1,000,000 people, first 10 s: peak MB"] = peak
    for model in ("floor-field", "personal-space", "cell-transmission"):
        figures[f"{model}, 10,000 people, first minute: times real time"] = _speed(
            10_000, _MINUTE, model
        )
    for duration in (600, 6000):
        label = f"steady stream for {duration} s, writing trajectories: peak MB"
        figures[label] = peak_memory(_streaming_run, duration)
    return figures


def _speed(
    people: int,
    duration: float | None = None,
    model: str = "calibrated",
    runs: int = _REPEATS,
    one_core: bool = False,
) -> float:
    layout, speeds = HALLS[people].layout(), []
    for seed in range(runs):
        simulation = Simulation(layout, model=model, duration=duration, seed=seed)
        while one_core and simulation.step():  # single steps measure on the same thread
            pass
        results = simulation.run()
        speeds.append(results.simulated_s / results.compute_s)
    return statistics.median(speeds)


def _million() -> tuple[float, float]:
    results = Simulation(HALLS[1_000_000].layout(), duration=10).run()
    return results.simulated_s / results.compute_s, megabytes()


def peak_memory(job: Callable[[float], float], duration: float) -> float:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh_process:
        return fresh_process.submit(job, duration).result()


def _largest_run(duration: float) -> float:
    Simulation(HALLS[100_000].layout(), duration=duration).run()
    return megabytes()


def _streaming_run(duration: float) -> float:
    entrance = Entrance(shape=LineString([(0, 2), (0, 18)]), rate=4)
    run = Run(HALLS[1_000].layout().with_elements([entrance]).with_settings(duration=duration))
    with (
        tempfile.TemporaryDirectory() as folder,
        trajectory_writer(Path(folder) / "trajectories.txt", run) as write,
    ):
        run.finish(write)
    return megabytes()


def megabytes() -> float:
    """This process's own peak. Linux's `ru_maxrss` would include its parent's."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
