import math

import numpy as np
import pytest
from shapely import box

from pedgui import Crowd, Exit, Room
from pedgui.measure.lanes import Lanes, find_lanes
from tests.drawings import line, placed, start


def test_the_order_parameter_is_the_mean_over_people_of_their_strips_squared_imbalance():
    lanes = Lanes(np.array([[3.0, 0, 1, 4], [1, 2, 1, 0]]))
    assert lanes.order == pytest.approx((4 * 0.25 + 2 * 1 + 2 * 0 + 4 * 1) / 12)
    assert lanes.count == 3


def test_without_two_groups_there_is_no_order():
    assert math.isnan(Lanes(np.ones((1, 3))).order)
    assert Lanes(np.empty((0, 0))).count == 0


@pytest.mark.parametrize("model", ["calibrated", "continuum"])
def test_bands_along_a_turned_corridor_are_lanes_for_individuals_and_densities(model):
    bands = [
        Crowd(shape=box(0, 2 * n + 0.4, 20, 2 * n + 1.6), count=40, exits=[name])
        for n, name in enumerate(["East", "West", "East"])
    ]
    ends = [Exit(name=name, shape=line(x, 0, x, 6)) for name, x in (("West", 0), ("East", 20))]
    run = start(placed([Room(shape=box(0, 0, 20, 6)), *ends, *bands], 70), model=model)
    lanes = find_lanes(run.grid, run.clip.motion)
    assert (lanes.count, lanes.order) == (3, pytest.approx(1))
