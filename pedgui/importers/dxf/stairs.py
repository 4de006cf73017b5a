"""Flights of stairs, from their treads or their outlines."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pedgui.layout.shapes import parts, segments

_DEEPEST_TREAD = 0.5  # m
_LEAST_AREA = 0.4  # m²
_LEAST_TREAD = 0.5  # m long; shorter lines are arrows and breaks
_FEWEST_TREADS = 3


def find_flights(shapes: np.ndarray) -> list[tuple[BaseGeometry, float | None]]:
    """A rectangle for each group of strokes, and its bearing in degrees if treads show one."""
    flights = []
    for group in parts(shapely.union_all(shapely.buffer(shapes, _DEEPEST_TREAD / 2)), "Polygon"):
        strokes = shapes[shapely.within(shapes, shapely.Polygon(group.exterior))]
        outline = shapely.oriented_envelope(shapely.GeometryCollection(list(strokes)))
        if outline.area >= _LEAST_AREA:
            flights.append((outline, _bearing(strokes)))
    # Treads that stand free inside an outline are the same flight.
    return [
        (outline, bearing)
        for outline, bearing in flights
        if not any(other.area > outline.area and other.covers(outline) for other, _ in flights)
    ]


def _bearing(strokes: np.ndarray) -> float | None:
    """At right angles to the direction that most lines share."""
    vectors = np.concatenate([np.diff(segments(stroke), axis=1)[:, 0] for stroke in strokes])
    vectors = vectors[np.hypot(*vectors.T) >= _LEAST_TREAD]
    degrees = np.array([round(math.degrees(math.atan2(y, x))) % 180 for x, y in vectors], int)
    counts = np.bincount(degrees, minlength=1)
    return float((counts.argmax() + 90) % 180) if counts.max() >= _FEWEST_TREADS else None
