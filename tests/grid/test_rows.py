"""Rows of eight hold what the plain lists do, however many cells share them."""

import numpy as np
import pytest

from pedgui.grid.link_rows import like_previous, link_rows, offsets_of
from pedgui.grid.neighbourhood import as_rows, neighbourhoods
from pedgui.navigation import triangles
from pedgui.navigation.marching import Bounds, Front
from pedgui.simulation.preparation import prepare
from tests.drawings import office, placed

grids = pytest.mark.parametrize(
    ("kind", "angle", "size"), [("square", 0, 0.4), ("square", 31, 0.2), ("hex", 12, 0.4)]
)


def grid_of(kind, angle, size):
    layout = placed(office(), angle).with_settings(grid=kind, parameters={"cell_size": size})
    return prepare(layout).grid


def links_of(rows, cell):
    pattern = rows.pattern[cell]
    return rows.offset[rows.first[pattern] : rows.first[pattern + 1]]


@grids
def test_each_cell_has_just_its_own_links(kind, angle, size):
    grid = grid_of(kind, angle, size)
    offsets = offsets_of(grid.neighbours)
    rows = link_rows(offsets, like_previous(offsets))
    assert len(rows.first) < grid.count / 2
    for cell, neighbours in enumerate(grid.neighbours):
        assert set(cell + links_of(rows, cell)) - {cell} == set(neighbours) - {-1}


@pytest.mark.parametrize(("links", "count"), [(0, 1), (8, 1), (9, 2), (17, 3)])
def test_more_than_eight_links_fill_further_rows(links, count):
    offsets = np.zeros((2, 2 * links + 1), np.int32)
    offsets[0, 1::2] = np.arange(1, links + 1)
    own = links_of(link_rows(offsets, like_previous(offsets)), 0)
    assert len(own) == 8 * count
    assert set(own) == (set(range(1, links + 1)) or {0})


@grids
def test_the_rows_in_sight_are_the_neighbourhood(kind, angle, size):
    around = neighbourhoods(grid_of(kind, angle, size), 1.25)
    rows = as_rows(around)
    places = np.arange(8)
    for cell, (start, end) in enumerate(rows.bounds):
        is_set = rows.bits[start:end, None] >> places & 1 == 1
        seen = (cell + rows.offsets[start:end, None] + places)[is_set]
        assert seen.tolist() == sorted(
            around.cells[around.first[cell] + 1 : around.first[cell + 1]]
        )


@grids
def test_sharing_triangles_changes_no_field(kind, angle, size, monkeypatch):
    grid = grid_of(kind, angle, size)
    cost = np.random.default_rng(1).uniform(1, 3, grid.count)

    def field():
        reached = Front(triangles.build_triangles(grid)).spread([0], [0.0], cost, Bounds())
        return reached.values[np.argsort(reached.cells)]

    shared = field()
    monkeypatch.setattr(triangles, "like_previous", lambda *_: np.zeros(grid.count, bool))
    np.testing.assert_allclose(shared, field(), rtol=1e-5)
