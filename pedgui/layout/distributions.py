"""Random quantities in a layout: delays and speeds."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from pedgui.base.errors import InputError, suggest

LATEST = 1e7  # s; of any time in a layout

Family = Literal["uniform", "normal", "lognormal", "exponential"]
_ARGUMENTS: dict[Family, tuple[str, ...]] = {
    "uniform": ("min", "max"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "exponential": ("mean",),
}
_CALL = re.compile(r"([A-Za-z_ -]+)\(([^,;]*)(?:[,;]([^,;]*))?\)")


@dataclass(frozen=True)
class Distribution:
    """Uniform between two bounds, or (log-)normal with the mean and sd of the values themselves.

    An exponential one has only its mean.
    """

    family: Family
    first: float
    second: float = 0.0

    def __str__(self) -> str:
        numbers = (self.first, self.second)[: len(_ARGUMENTS[self.family])]
        return f"{self.family}({', '.join(f'{number:.12g}' for number in numbers)})"

    def to_json(self) -> dict[str, Any]:
        """Its entry in the layout file."""
        numbers = zip(_ARGUMENTS[self.family], (self.first, self.second), strict=False)
        return {"distribution": self.family, **dict(numbers)}

    def sample(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Draw values; negative ones become zero."""
        if self.family == "uniform":
            return rng.uniform(self.first, self.second, count)
        if self.family == "normal":
            return np.maximum(rng.normal(self.first, self.second, count), 0.0)
        if self.family == "exponential":
            return rng.exponential(self.first, count)
        return rng.lognormal(*self.of_logarithm(), count)

    def of_logarithm(self) -> tuple[float, float]:
        """The mean and the standard deviation of a log-normal one's logarithm."""
        variance = math.log1p((self.second / self.first) ** 2)
        return math.log(self.first) - variance / 2, math.sqrt(variance)


def sample(quantity: float | Distribution, count: int, rng: np.random.Generator) -> np.ndarray:
    """So many values of a distribution, or of a fixed number."""
    if isinstance(quantity, Distribution):
        return quantity.sample(rng, count)
    return np.full(count, float(quantity))


def mean_of(quantity: float | Distribution) -> float:
    """The mean of a distribution, or a fixed number itself."""
    if not isinstance(quantity, Distribution):
        return quantity
    return (
        (quantity.first + quantity.second) / 2 if quantity.family == "uniform" else quantity.first
    )


def parse_quantity(value: Any, low: float, high: float) -> float | Distribution:
    """Read a number, a mapping as in the file, or text such as `uniform(10, 100)`."""
    if isinstance(value, Distribution):
        value = value.to_json()
    if isinstance(value, str) and (call := _CALL.fullmatch(value.strip())):
        family = _family(call[1])
        numbers = [number for number in call.groups()[1:] if number is not None]
        value = dict(zip((*_ARGUMENTS[family], "a second number"), numbers, strict=False))
        value["distribution"] = family
    if not isinstance(value, Mapping):
        return _number(value, low, high)
    entries = {str(key).strip().casefold(): entry for key, entry in value.items()}
    if "distribution" not in entries:
        raise InputError('name the distribution, as in {"distribution": "uniform", "min": 0, …}.')
    family = _family(entries.pop("distribution"))
    keys = _ARGUMENTS[family]
    if set(entries) != set(keys):
        given = ", ".join(entries) or "nothing"
        raise InputError(f"a {family} distribution takes {' and '.join(keys)}, not {given}.")
    first = _number(entries[keys[0]], max(low, 1e-6) if family == "lognormal" else low, high)
    if len(keys) == 1:
        return Distribution(family, first)
    second = _number(entries[keys[1]], first if family == "uniform" else 0.0, high)
    return Distribution(family, first, second)


def _family(name: Any) -> Family:
    folded = re.sub(r"[\s_-]", "", str(name)).casefold()
    for family in _ARGUMENTS:
        if family == folded:
            return family
    raise InputError(f"unknown distribution '{name}'. {suggest(folded, _ARGUMENTS)}")


def _number(value: Any, low: float, high: float) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{value!r:.60} is neither a number nor a distribution such as uniform(10, 100)."
        ) from None
    if isinstance(value, bool) or not low <= number <= high:
        raise InputError(f"{value} is outside the range {low:g} to {high:g}.")
    return number
