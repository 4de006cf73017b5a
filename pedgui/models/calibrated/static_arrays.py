"""Prepares what the kernels need to know of the floor."""

from typing import NamedTuple

import numpy as np

from pedgui.base.simd import WIDTH
from pedgui.grid.link_rows import like_previous, link_rows, offsets_of
from pedgui.grid.neighbourhood import NeighbourRows, as_rows, neighbourhoods
from pedgui.models.calibrated.calibration import Calibration
from pedgui.models.calibrated.queuing import queue_limit
from pedgui.models.calibrated.standing_room import find_standing_room
from pedgui.models.calibrated.state import DENSITY_STEP, PATTERN, Links, StaticArrays
from pedgui.models.scene import Scene
from pedgui.navigation.marching import Bounds

_SIGHT = 1.25  # m
_PASSING_FLOW = 1.35  # people/(m·s); it yields the 1.2 to 1.3 measured in dense two-way corridors
_SLOWEST_SHARE = 0.05  # of the free speed: a jam still creeps
_FEEDING_DEPTH = 1.2  # m
_WIDEST_FED_GAP = 1.5  # m; a wider one has cells enough, and may be just a corridor's end
_FEEDING_MARGIN = 1.1


class Sight(NamedTuple):
    """What people see of the crowd."""

    around: NeighbourRows
    areas: np.ndarray  # m², by cell


def sight(scene: Scene) -> Sight:
    """The cells that can be seen from each cell."""
    around = neighbourhoods(scene.grid, max(_SIGHT, 1.5 * scene.grid.cell_size))
    return Sight(as_rows(around), around.areas)


def build_static_arrays(
    scene: Scene, calibration: Calibration, specific_flow: float, queue_density: float
) -> StaticArrays:
    """The arrays for a calibration, with `specific_flow` people/(m·s) at openings."""
    grid = scene.grid
    seen = np.arange(0, 10, DENSITY_STEP)
    speeds = calibration.speed_at(seen * np.interp(seen, *calibration.mean_over_seen))
    feeding = _FEEDING_MARGIN * specific_flow / calibration.free_speed
    pattern_of, patterns, links = _find_patterns(scene, feeding)
    return StaticArrays(
        areas=grid.areas.astype(np.float32),
        pattern_of=pattern_of,
        patterns=patterns,
        links=links,
        link_cosine=float(np.cos(2 * np.pi / grid.lattice.directions)),
        around=scene.kept(sight).around,
        exit_links=grid.exit_links,
        link_openings=grid.link_openings,
        periodic_length=scene.periodic_length,
        speed_share=np.maximum(speeds / calibration.free_speed, _SLOWEST_SHARE),
        passing_flow=_PASSING_FLOW / calibration.free_speed,
        queue_limit=queue_limit(queue_density),
    )


def _find_patterns(scene: Scene, feeding: float) -> tuple[np.ndarray, np.ndarray, Links]:
    """Each cell's pattern, the patterns, and their links."""
    grid, room = scene.grid, scene.kept(find_standing_room)
    offsets, crossings = offsets_of(grid.neighbours), grid.link_openings.of_link
    by_cell = {
        **dict(zip(("sight_from", "sight_to"), scene.kept(sight).around.bounds.T, strict=True)),
        "least_flow": feeding * _near_openings(scene),
        "off_wall_x": room.off_walls[:, 0],
        "off_wall_y": room.off_walls[:, 1],
        "on_flight": _on_flights(scene),
        "has_exit": np.diff(grid.exit_links.first) > 0,
    }
    alike = like_previous(offsets, grid.link_vectors, crossings, room.grazing, *by_cell.values())
    rows = link_rows(offsets, alike)
    patterns = np.zeros(len(rows.first) - 1, PATTERN)
    patterns["first_link"], patterns["rows"] = rows.first[:-1], np.diff(rows.first) // WIDTH
    for name, values in by_cell.items():
        patterns[name] = values[~alike]
    link, is_link = (rows.cell, rows.slot), rows.offset != 0
    lengths = np.where(is_link, np.maximum(grid.link_lengths[link], 1e-9), 1)
    links = Links(
        offset=rows.offset,
        x=grid.link_vectors[..., 0][link] * is_link / lengths,
        y=grid.link_vectors[..., 1][link] * is_link / lengths,
        length=lengths,
        bit=(1 << rows.slot).astype(np.int32),
        crossing=np.where(is_link, crossings[link], -1).astype(np.int32),
        grazes=(room.grazing[rows.cell] >> rows.slot & 1).astype(np.float32),
    )
    return rows.pattern, patterns, links


def _on_flights(scene: Scene) -> np.ndarray:
    is_on = np.zeros(scene.grid.count, bool)
    for flight in scene.grid.flights:
        is_on[scene.grid.cells_in(flight.area)] = True
    return is_on


def _near_openings(scene: Scene) -> np.ndarray:
    """The cells that feed an opening.

    An opening's flow lies above the peak of the speed-density relation. Unless people close up
    there, the cells in front of it would set the flow, and with them the way the grid falls.
    """
    grid = scene.grid
    is_fed = np.array([o.kind != "gap" or o.width < _WIDEST_FED_GAP for o in grid.openings], bool)
    cells, slots = np.nonzero(grid.shut_crossings(is_fed)[grid.link_openings.of_link])
    lengths = np.full(len(cells), grid.link_lengths[cells, slots].min(initial=1) / 2)
    if not scene.periodic_length:
        cells = np.append(cells, grid.exit_links.cell)
        lengths = np.append(lengths, grid.exit_links.length)
    front, is_near = scene.network.new_front(), np.zeros(grid.count, bool)
    reached = front.spread(cells, lengths, np.ones(grid.count), Bounds(reach=_FEEDING_DEPTH))
    is_near[reached.cells] = True
    return is_near
