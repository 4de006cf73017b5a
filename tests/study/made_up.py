"""Records of runs that were never made, for testing what is done with them."""

from pedgui.study.design import Task
from pedgui.study.records import FIGURES, Record


def record(seed, time=None, status="cleared", variant=1, messages=()):
    if status == "failed":
        return Record(Task(variant, seed), status, messages=messages)
    figures = dict.fromkeys(FIGURES[1:], 2.0)
    if time is not None:
        figures = {"evacuation_time_s": float(time), **figures}
    return Record(Task(variant, seed), status, figures, (2,), messages)
