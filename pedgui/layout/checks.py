"""Problems that show in the drawing alone, before any grid is laid."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import shapely

from pedgui.base.errors import InputError, suggest
from pedgui.layout.elements import Crowd, Element, Entrance, Exit, Room, Source
from pedgui.layout.layout import Layout


@dataclass(frozen=True)
class Problem:
    """An error stops the run; a warning is shown with the results."""

    severity: Literal["error", "warning"]
    message: str
    element: str | None = None
    place: tuple[float, float] | None = None  # in the layout's coordinates


def problem_at(severity: Literal["error", "warning"], element: Element, text: str) -> Problem:
    """A problem whose message starts with the element's kind and name."""
    left, bottom, right, top = element.shape.bounds
    place = ((left + right) / 2, (bottom + top) / 2)
    return Problem(severity, f"{element.label} {text}", element.name, place)


def allowed_exits(layout: Layout, source: Source) -> tuple[int, ...]:
    """Places in `layout.of(Exit)` of the exits that a crowd or an entrance may use."""
    names = [exit_.name for exit_ in layout.of(Exit)]
    allowed = set()
    for wanted in source.exits:
        matches = [n for n, name in enumerate(names) if name == wanted] or [
            n for n, name in enumerate(names) if name.casefold() == wanted.casefold()
        ]
        if len(matches) != 1:
            raise InputError(f"names the unknown exit '{wanted}'. {suggest(wanted, names)}")
        allowed.add(matches[0])
    return tuple(sorted(allowed or range(len(names))))


def drawing_problems(layout: Layout) -> list[Problem]:
    """What is missing, misshapen or names something that does not exist."""
    problems = []
    if not layout.of(Room):
        problems.append(Problem("error", "There is no floor. Draw a room."))
    if not layout.of(Exit):
        problems.append(Problem("error", "There is no exit. Draw one on the outline of a room."))
    if not layout.of(Source):
        problems.append(Problem("error", "There are no people. Draw a crowd or an entrance."))
    for element in layout.elements:
        problems += _shape_problems(element)
    for source in layout.of(Source):
        problems += _source_problems(layout, source)
    return problems


def _shape_problems(element: Element) -> Iterator[Problem]:
    shape = element.shape
    if shape.geom_type == "LineString" and shape.length < 1e-6:
        yield problem_at("error", element, "has no length. Move its ends apart, or delete it.")
    elif shape.geom_type == "Polygon" and shape.convex_hull.area < 1e-9:
        yield problem_at("error", element, "has no area. Redraw it, or delete it.")
    elif shape.geom_type == "Polygon" and not shape.is_valid:
        reason, x, y = re.split(r"[\[\] ](?=[-\d]|$)", shapely.is_valid_reason(shape))[:3]
        fault = "crosses itself" if "intersection" in reason else f"is invalid ({reason.lower()})"
        text = f"{element.label} {fault} at ({float(x):.2f}, {float(y):.2f}). Move its corners."
        yield Problem("error", text, element.name, (float(x), float(y)))


def _source_problems(layout: Layout, source: Source) -> Iterator[Problem]:
    try:
        allowed_exits(layout, source)
    except InputError as error:
        yield problem_at("error", source, str(error))
    if isinstance(source, Crowd) and source.count is None and source.density is None:
        yield problem_at("error", source, "needs a count or a density.")
    if isinstance(source, Entrance) and source.rate == 0:
        yield problem_at("warning", source, "has a rate of 0, so nobody arrives.")
