import subprocess
import sys
from pkgutil import resolve_name

from shapely import box

from pedgui import Room, Simulation, load_layout
from pedgui.base import compiling_ahead
from pedgui.grid import chords
from pedgui.simulation.preparation import prepare
from pedgui.simulation.rehearsal import tiny_layout

LIST_CALLS = """
from shapely import box

from pedgui import Room
from pedgui.base import compiling_ahead
from pedgui.grid import chords
from pedgui.simulation.preparation import prepare
from pedgui.simulation.rehearsal import kernel_calls, tiny_layout
for kernel, types in kernel_calls(tiny_layout("calibrated", "square")):
    assert not kernel.signatures
    print(f"{kernel.__module__}:{kernel.__name__}", types)
"""


def test_the_rehearsal_names_the_very_kernels_that_a_real_run_compiles():
    """It runs them as plain Python, so a kernel that only numba can run would end it early."""
    rehearsal = subprocess.run([sys.executable, "-c", LIST_CALLS], capture_output=True, text=True)
    assert rehearsal.stderr == ""
    calls = [line.split(" ", 1) for line in rehearsal.stdout.splitlines()]
    assert {name.split(".")[1] for name, _ in calls} >= {"grid", "navigation", "models", "measure"}
    Simulation(load_layout("office-floor")).run()
    for name, types in calls:
        assert types in map(str, resolve_name(name).signatures), name


def test_the_workers_are_due_by_the_first_kernel_of_a_run(monkeypatch):
    planned = []

    def first_kernel(*arguments):
        planned.append(compiling_ahead._planned.get())
        return list_chords(*arguments)

    list_chords = chords._list_chords
    monkeypatch.setattr(chords, "_list_chords", first_kernel)
    prepare(tiny_layout("calibrated", "hex").with_elements([Room(shape=box(3, 1, 5.123, 3))]))
    assert planned[0] == ("pedgui.simulation.rehearsal", "calibrated", "hex")
