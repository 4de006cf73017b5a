"""Seeded random floors, full of thin walls at odd angles."""

import numpy as np
import shapely
from shapely import Point, affinity, box

from pedgui import Crowd, Door, Entrance, Exit, Obstacle, Room, Wall
from tests.drawings import line, placed


def random_layout(seed):
    rng = np.random.default_rng(seed)
    # Half the layouts keep to round numbers, which puts walls on tiles' edges and centres.
    on_lattice = seed % 2 == 0

    def point():
        spot = rng.uniform(0, (width, depth))
        return np.round(spot * 5) / 5 if on_lattice else spot

    width, depth = rng.integers(30, 60, 2) / 5
    elements = [
        Room(shape=box(0, 0, width, depth)),
        Exit(name="East", shape=line(width, 1, width, 1 + rng.uniform(0.45, 2))),
        Exit(name="West", shape=line(-0.03, depth - 2, 0.02, depth - 1)),
        Crowd(shape=box(0, 0, width, depth), count=int(rng.integers(5, 40))),
        Crowd(shape=box(0, 0, width, depth), count=10, exits=["West"], delay="uniform(0, 5)"),
        Entrance(shape=box(1, 1, width - 1, depth - 1), rate=2, count=8, exits=["East"]),
    ]
    for _ in range(rng.integers(1, 6)):
        start, end = point(), point()
        if on_lattice and rng.random() < 0.7:
            axis = rng.integers(2)
            end[axis] = start[axis]
        wall = shapely.LineString([start, end])
        if wall.length > 0.1:
            elements.append(Wall(shape=wall, thickness=rng.choice([0, 0, 0.05, 0.2, 0.4])))
        if wall.length > 2 and rng.random() < 0.6:
            elements.append(Door(shape=wall, width=rng.uniform(0.45, 1.2)))
    for _ in range(rng.integers(0, 5)):
        corner = point()
        block = box(*corner, *(corner + rng.uniform(0.1, 1.5, 2)))
        elements.append(Obstacle(shape=affinity.rotate(block, rng.choice([0, 30, 45]))))
    elements.append(Obstacle(shape=Point(point()), radius=rng.uniform(0.05, 0.7)))
    return placed(elements) if on_lattice else placed(elements, *rng.uniform(0, 360, 3))
