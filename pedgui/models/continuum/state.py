"""The arrays that the kernels work in. Each group has its own, so threads share nothing."""

from typing import NamedTuple

import numpy as np

from pedgui.models.continuum.faces import Faces

_BY_FACE = ("flux", "moved")
_DOUBLE = ("cost", "moved")


class Stream(NamedTuple):
    """One group's view of the floor. The last two are by face, and the rest by cell.

    What is added up is in double precision, so that nobody is lost. The rest is in single.
    """

    density: np.ndarray  # of this group
    others: np.ndarray  # the density of the other groups and of onlookers
    conflict: np.ndarray  # Σ (1 − cos ψ) ρ² over the other groups
    share: np.ndarray  # of this group in the total
    speed: np.ndarray
    supply: np.ndarray  # people/(m·s) that the cell can take
    cost: np.ndarray  # s/m
    covered: np.ndarray  # the share of its outflow that the cell has people for
    flux: np.ndarray  # people in one stage, from start to end
    moved: np.ndarray  # the same since the last report


def new_stream(faces: Faces) -> Stream:
    """A stream with nobody in it."""
    return Stream._make(
        np.zeros(
            len(faces.start if name in _BY_FACE else faces.per_area),
            float if name in _DOUBLE else np.float32,
        )
        for name in Stream._fields
    )
