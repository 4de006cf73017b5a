"""What every format gives: a plan that is read once and converted as often as needed."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from pedgui.base.errors import InputError
from pedgui.importers.roles import Role, RoleRules, assign_roles
from pedgui.importers.units import (
    PLAUSIBLE_SIDE,
    UNITS,
    chosen_scale,
    size_in_words,
    unit_by_size,
    unit_of,
)
from pedgui.layout.elements import Element, Room, tidy_name
from pedgui.layout.layout import Layout, Settings


@dataclass(frozen=True)
class Layer:
    name: str
    count: int  # entities, those in blocks included
    guessed: Role
    role: Role  # the one used


@dataclass(frozen=True)
class Imported:
    """A plan as a layout, with all that a user needs to judge the import."""

    layout: Layout
    layers: tuple[Layer, ...]  # empty where the format has none
    scale: float  # metres in a drawing unit, as used
    unit: str | None  # its name; None for another scale
    likely_unit: str | None  # equal to `unit` unless the size speaks against that
    size: tuple[float, float]  # m
    warnings: tuple[str, ...]
    skipped: tuple[str, ...]


@dataclass
class Draft:
    """What a format collects while it converts."""

    elements: list[Element] = field(default_factory=list)
    settings: Settings = field(default_factory=Settings)
    description: str = ""
    warnings: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    _names: Counter[str] = field(default_factory=Counter)

    def add(self, kind: type[Element], name: str, shape: BaseGeometry, **keys: Any) -> str:
        """Add an element, numbering its name if that is taken. Return the name."""
        name = wanted = tidy_name(name)
        while name and name.casefold() in self._names:
            self._names[wanted.casefold()] += 1
            name = f"{wanted} ({self._names[wanted.casefold()]})"
        self._names[name.casefold()] = 1
        try:
            self.elements.append(kind(name=name, shape=shape, **keys))
        except InputError as error:
            raise InputError(f"{name or kind.kind.capitalize()}: {error}") from None
        return name


class Plan(ABC):
    """A file that has been read. `convert` changes nothing in it, so any thread may call it."""

    #: Metres in a drawing unit, according to the file.
    declared_scale = 1.0
    #: Said when `declared_scale` is used although it is only a guess.
    unit_warning: str | None = None

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = path.stem
        self.counts: Counter[str] = Counter()  # entities by layer
        self.guesses: dict[str, Role] = {}

    @abstractmethod
    def draft(self, scale: float, roles: Mapping[str, Role]) -> Draft:
        """The elements, in metres."""

    def better_unit(self, side: float, scale: float) -> str | None:
        """A likelier unit than `scale`, for a plan whose longer side is `side` drawing units."""
        return unit_by_size(side, scale)

    def convert(
        self, *, unit: str | None = None, scale: float | None = None, roles: RoleRules = ()
    ) -> Imported:
        """Make the layout. Without `unit` and `scale`, the file's own unit is used."""
        chosen = chosen_scale(unit, scale)
        scale = chosen or self.declared_scale
        with blaming(self.path):
            used = assign_roles(self.guesses, roles)
            draft = self.draft(scale, used)
            layout = Layout(
                name=self.name,
                description=draft.description,
                elements=draft.elements,
                simulation=draft.settings,
            )
        if self.unit_warning and not chosen:
            draft.warnings.insert(0, self.unit_warning)
        size = _size(layout)
        better = self.better_unit(max(size) / scale, scale)
        return Imported(
            layout=layout,
            layers=tuple(Layer(n, self.counts[n], self.guesses[n], used[n]) for n in used),
            scale=scale,
            unit=unit_of(scale),
            likely_unit=better or unit_of(scale),
            size=size,
            warnings=(*_size_warnings(size, scale, better), *dict.fromkeys(draft.warnings)),
            skipped=tuple(dict.fromkeys(draft.skipped)),
        )


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of any error that its content causes."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except shapely.errors.GEOSException as error:
        raise InputError(
            f"{path}: Its shapes cannot be combined ({error}). Check the unit and the geometry."
        ) from error


def _size(layout: Layout) -> tuple[float, float]:
    shapes = [element.shape for element in layout.of(Room) or layout.elements]
    left, bottom, right, top = shapely.total_bounds(shapes).tolist() if shapes else (0.0,) * 4
    return right - left, top - bottom


def _size_warnings(size: tuple[float, float], scale: float, better: str | None) -> list[str]:
    how = f"in {unit}" if (unit := unit_of(scale)) else f"at a scale of {scale:g}"
    measured = f"Read {how}, the plan measures {size_in_words(size)}"
    if better:
        likely = size_in_words(size, UNITS[better] / scale)
        return [f"{measured}. The unit is probably {better}, which gives {likely}."]
    if max(size) > 0 and not PLAUSIBLE_SIDE[0] <= max(size) <= PLAUSIBLE_SIDE[1]:
        return [f"{measured}, which is unlikely for a facility. Check the unit."]
    return []
