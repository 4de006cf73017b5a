"""Records: numbers that a kernel uses together, and so should lie together in memory."""

from typing import Any, TypeAlias

import numpy as np

Record: TypeAlias = Any


def record_type(**fields: type) -> np.dtype:
    """The dtype of records whose fields are attributes, in kernels and in plain Python."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)), align=True)
