"""The paper's columns on any floor: connected bands of equal walking distance to the exit."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pedgui.models.personal_space.parameters import PersonalSpaceParameters
from pedgui.models.scene import Scene


class Columns:
    """Each group has its own columns, and counts everybody in them."""

    def __init__(self, scene: Scene, parameters: PersonalSpaceParameters) -> None:
        self._parameters = parameters
        labels = [_bands(scene, distance) for distance in scene.distance]
        firsts = np.cumsum([0, *(label.max() + 1 for label in labels)])
        #: (groups, cells): numbered through all the groups.
        self.of_cell = (np.array(labels) + firsts[:-1, None]).astype(np.int32)
        flat = self.of_cell.ravel()
        #: How many people each column holds at most.
        self.size = np.maximum(
            np.bincount(flat, np.tile(scene.grid.areas, len(labels))) / scene.grid.cell_size**2, 1
        )
        self._way_to_go = np.bincount(flat, _way_to_go(scene).ravel()) / np.bincount(flat)

    def people(self, cells: np.ndarray) -> np.ndarray:
        """By column, for people on these cells."""
        return np.bincount(self.of_cell.take(cells, axis=1).ravel(), minlength=len(self.size))

    def index(self, people: np.ndarray) -> np.ndarray:
        """ι by column."""
        given = self._parameters
        if given.index_rule == "density":
            return np.asarray(np.clip(2 * (1 - people / self.size), 0, 1))
        if given.index_rule == "ramp":
            return np.asarray(
                given.index_out + (given.index_in - given.index_out) * self._way_to_go
            )
        return np.full(len(people), given.index)


def _bands(scene: Scene, distance: np.ndarray) -> np.ndarray:
    neighbours = scene.grid.open_neighbours
    band = np.floor(distance / scene.grid.lattice.spacing[0])
    cell, slot = np.nonzero((neighbours >= 0) & (band[neighbours] == band[:, None]))
    links = coo_array((np.ones(len(cell), bool), (cell, neighbours[cell, slot])), (len(band),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])


def _way_to_go(scene: Scene) -> np.ndarray:
    """(groups, cells): from 0 at the exit to 1 at the group's farthest start."""
    distance = np.where(np.isfinite(scene.distance), scene.distance, 0)
    farthest = np.full(len(distance), scene.grid.cell_size)
    for origin in scene.crowds + scene.entrances:
        farthest[origin.group] = distance[origin.group, origin.cells].max(
            initial=farthest[origin.group]
        )
    return np.asarray(np.minimum(distance / farthest[:, None], 1))
