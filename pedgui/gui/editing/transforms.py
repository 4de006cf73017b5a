"""Moves, turns, resizes and copies elements."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_ELEMENTS
from pedgui.layout.elements import Element, Incident, Obstacle, Source, Stair
from pedgui.layout.layout import Layout

Mapping = Callable[[np.ndarray], np.ndarray]
DIGITS = 9  # keeps round-off such as 0.30000000000000004 out of the file


def outline(element: Element) -> BaseGeometry:
    """The shape as it is seen: circles have their radius."""
    if isinstance(element, Obstacle | Incident) and element.radius:
        return element.shape.buffer(element.radius)
    return element.shape


def bounds(elements: Iterable[Element]) -> np.ndarray:
    """The lower left and upper right corners, as rows."""
    return np.asarray(shapely.total_bounds([outline(e) for e in elements])).reshape(2, 2)


def mapped(element: Element, mapping: Mapping) -> Element:
    shape = shapely.transform(element.shape, lambda points: mapping(points).round(DIGITS))
    return element.changed(shape=shape)


def moved(elements: Iterable[Element], offset: np.ndarray) -> list[Element]:
    return [mapped(element, lambda points: points + offset) for element in elements]


def turning(centre: np.ndarray, degrees: float) -> Mapping:
    """Anticlockwise about `centre`."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return lambda points: centre + (points - centre) @ np.array([[cos, sin], [-sin, cos]])


def rotated(elements: Sequence[Element], degrees: float) -> list[Element]:
    """Turn elements about their common middle. A stair's way up turns with it."""
    turn = turning(bounds(elements).mean(axis=0), degrees)
    return [
        mapped(e.changed(up=round((e.up + degrees) % 360, DIGITS)), turn)
        if isinstance(e, Stair) and e.up is not None
        else mapped(e, turn)
        for e in elements
    ]


def stretched(element: Element, axis: int, size: float) -> Element:
    """Give an element this extent along x (0) or y (1), keeping its lower left corner."""
    low, high = bounds([element])
    if high[axis] == low[axis]:
        raise InputError("It has no extent that way. Move its corners instead.")
    factors = np.ones(2)
    factors[axis] = size / (high[axis] - low[axis])
    return mapped(element, lambda points: low + (points - low) * factors)


def with_replaced(layout: Layout, elements: Iterable[Element]) -> Layout:
    """Put elements in the place of those of the same names."""
    by_name = {element.name: element for element in elements}
    return layout.changed(elements=tuple(by_name.get(e.name, e) for e in layout.elements))


def with_copies(
    layout: Layout, elements: Sequence[Element], offsets: Sequence[np.ndarray]
) -> tuple[Layout, list[str]]:
    """Add a copy for each offset, and return their names. Copied people take copied exits."""
    if (total := len(layout.elements) + len(elements) * len(offsets)) > MAX_ELEMENTS:
        raise InputError(f"That makes {total:,} elements; the limit is {MAX_ELEMENTS:,}.")
    free_name = _namer(layout)
    copies = []
    for offset in offsets:
        names = {element.name: free_name(element.name) for element in elements}
        for copy in moved(elements, offset):
            if isinstance(copy, Source):
                copy = copy.changed(exits=[names.get(name, name) for name in copy.exits])
            copies.append(copy.changed(name=names[copy.name], hidden=False, locked=False))
    return layout.with_elements(copies), [copy.name for copy in copies]


def _namer(layout: Layout) -> Callable[[str], str]:
    """Gives 'Desk 2' for 'Desk' or 'Desk 1', where that is taken."""
    taken = {element.name.casefold() for element in layout.elements}
    numbers: dict[str, count[int]] = {}

    def free_name(name: str) -> str:
        stem = re.sub(r" \d+$", "", name)
        while name.casefold() in taken:
            name = f"{stem} {next(numbers.setdefault(stem, count(2)))}"
        taken.add(name.casefold())
        return name

    return free_name
