"""What a measuring line or area shows after a second."""

import math
from typing import NamedTuple


class Reading(NamedTuple):
    """NaN where a quantity has no meaning, such as the speed in an empty area."""

    people: float = math.nan  # an area: people inside now; a line: people who have crossed so far
    density: float = math.nan  # people/m²
    speed: float = math.nan  # m/s
    flow: float = math.nan  # people/s
    specific_flow: float = math.nan  # people/(m·s)
