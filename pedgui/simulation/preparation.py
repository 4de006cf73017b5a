"""Checks a layout and makes it ready to run."""

from dataclasses import dataclass, replace

import shapely

from pedgui.base import compiling_ahead
from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_CELLS, MAX_FIELD_CELLS
from pedgui.base.progress import Progress, silent
from pedgui.grid.assembly import rasterize_building
from pedgui.grid.grid import Grid
from pedgui.layout.checks import Problem, drawing_problems
from pedgui.layout.elements import Room, Source
from pedgui.layout.layout import Layout
from pedgui.layout.walkable_area import build_walkable_area
from pedgui.models.destinations import refuse_too_many_fields
from pedgui.models.features import Feature
from pedgui.models.registry import model_type
from pedgui.models.scene import Scene
from pedgui.simulation.level_problems import level_problems
from pedgui.simulation.overrides import model_parameters
from pedgui.simulation.placement_problems import closing_problems
from pedgui.simulation.problems import grid_problems, ignored_features, people_problems


@dataclass(frozen=True, eq=False)
class Preparation:
    """As much as could be built of a layout. Runs with different seeds may share one."""

    layout: Layout
    problems: tuple[Problem, ...]  # errors first
    grid: Grid | None = None
    scene: Scene | None = None

    def with_seed(self, seed: int) -> "Preparation":
        """The same preparation for a run with another seed."""
        return replace(self, layout=self.layout.with_settings(seed=seed))

    def runnable_scene(self) -> Scene:
        """The scene, or an `InputError` that lists what stops the run."""
        errors = [problem.message for problem in self.problems if problem.severity == "error"]
        if errors or self.scene is None:
            more = [f"And {len(errors) - 10} more."] if len(errors) > 10 else []
            raise InputError("\n".join(errors[:10] + more))
        return self.scene


def prepare(layout: Layout, progress: Progress = silent) -> Preparation:
    """Rasterize a layout and find its problems. Bad input never raises here."""
    problems = drawing_problems(layout)
    grid = scene = None
    try:
        model, parameters = model_type(layout.simulation.model), model_parameters(layout)
        kind = layout.simulation.grid
        if kind not in model.grids:
            raise InputError(
                f"The model '{model.name}' needs the {model.grids[0]} grid, not {kind}."
            )
        problems += ignored_features(layout, model)
        if drawable := _without_faulty_connectors(layout, problems):
            cell_size = model.cell_size(parameters, kind)
            _refuse_plainly_too_many_fields(drawable, cell_size)
            with compiling_ahead.planned("pedgui.simulation.rehearsal", model.name, kind):
                grid = rasterize_building(drawable, kind, cell_size, progress)
            problems += (level_problems if grid.levels else grid_problems)(drawable, grid)
        sound = not any(problem.severity == "error" for problem in problems)
        if grid and sound and len(grid.exit_links.cell):
            progress("Finding the ways out", 0.85)
            scene = Scene(layout, grid)
            if Feature.SCHEDULES in model.features and not grid.corridor:
                problems += closing_problems(layout)
            problems += people_problems(scene, model.packing(parameters, kind))
            problems += [Problem("warning", text) for text in model.warnings(scene, parameters)]
    except InputError as error:
        problems.append(Problem("error", str(error)))
    problems = list({problem.message: problem for problem in problems}.values())
    problems.sort(key=lambda problem: problem.severity != "error")
    return Preparation(layout, tuple(problems), grid, scene)


def _without_faulty_connectors(layout: Layout, problems: list[Problem]) -> Layout | None:
    """What a grid can be laid on; None if there is nothing."""
    faulty = {problem.element for problem in problems if problem.severity == "error"}
    if left_out := [c.name for c in layout.connectors if c.name in faulty]:
        layout = layout.without_elements(left_out)
    names = {"", *(level.name for level in layout.all_levels)}
    has_floor = any(room.level in names for room in layout.of(Room))
    return (
        layout if has_floor and shapely.is_valid([e.shape for e in layout.elements]).all() else None
    )


def _refuse_plainly_too_many_fields(layout: Layout, cell_size: float) -> None:
    """The scene's own check would come only after a huge floor has been cut into cells."""
    lists = len({frozenset(map(str.casefold, source.exits)) for source in layout.of(Source)})
    if lists * sum(room.shape.area for room in layout.of(Room)) > MAX_FIELD_CELLS * cell_size**2:
        area = sum(build_walkable_area(own).area for own in layout.by_level().values())
        if (cells := round(area / cell_size**2)) <= MAX_CELLS:  # else the grid has a better message
            refuse_too_many_fields(lists, cells)


def check(layout: Layout) -> list[Problem]:
    """List a layout's problems, errors first. It can run if none is an error."""
    return list(prepare(layout).problems)
