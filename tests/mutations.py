"""Hypothesis strategies that damage a valid file a little, to get past its first checks."""

import copy
import math

from hypothesis import strategies as st

_ODD_VALUES = st.sampled_from(
    [
        *(None, True, "", " ", "x", "nan", "1,5", "=1+1", "\ud800", "POINT EMPTY"),
        *(0, -1, 0.5, 1e-320, 1e9, 1e308, 10**400, math.nan, math.inf, -math.inf),
        *([], [None], [[]], [1, 2], {}, {"": {}}, {"x": 1}),
    ]
)


def _places(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from _places(value[key])


@st.composite
def damaged_json(draw, document):
    """A copy with up to three values replaced or removed."""
    document = copy.deepcopy(document)
    for _ in range(draw(st.integers(1, 3))):
        if places := list(_places(document)):
            owner, key = places[draw(st.integers(0, len(places) - 1))]
            if draw(st.integers(0, 4)) == 4:
                del owner[key]
            else:
                owner[key] = copy.deepcopy(draw(_ODD_VALUES))
    return document


@st.composite
def damaged_bytes(draw, content):
    """A copy with up to three stretches replaced, inserted or removed."""
    pieces = st.binary(max_size=3) | st.sampled_from([b"e99", b"e999", b"-", b"(", b",", b"0"])
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        length = draw(st.sampled_from([0, 1, 2, 9, len(content)]))
        content = content[:start] + draw(pieces) + content[start + length :]
    return content
