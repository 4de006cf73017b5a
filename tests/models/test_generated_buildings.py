"""All features at once, in generated buildings."""

import numpy as np
import pytest
import shapely
from shapely import box

from pedgui import (
    Crowd,
    Door,
    Entrance,
    Escalator,
    Exit,
    Incident,
    Layout,
    Lift,
    Measure,
    Obstacle,
    Room,
    Service,
    Stop,
    Wall,
    Zone,
)
from pedgui.layout.stair_forms import stair_of_form
from pedgui.simulation.bare_run import BareRun
from tests.buildings import levels, turned
from tests.drawings import line, start
from tests.samples import seeds

FORMS = ["straight", "L-shaped", "U-shaped", "winding", "spiral"]


def generated(seed):
    """Floors of 24 × 14 m with a partition. Whatever shuts, opens again, and all have a lift."""
    rng = np.random.default_rng(seed)
    names = [f"L{number}" for number in range(rng.integers(2, 5))]

    def maybe(chance=0.5):
        return rng.random() < chance

    def somewhere(width, depth):
        x, y = rng.uniform(13, 23.5 - width), rng.uniform(0.5, 13.5 - depth)
        return {"level": rng.choice(names), "shape": box(x, y, x + width, y + depth)}

    form, width = rng.choice(FORMS), rng.uniform(0.9, 1.6)
    elements = [
        Exit(level="L0", shape=line(24, 6, 24, 6 + rng.uniform(0.9, 2))),
        Lift(shape=box(3, 14, 5, 16), capacity=rng.integers(2, 10), speed=2.5, door_time=1),
        Stop(name="Stop", stay="uniform(0, 12)", capacity=rng.integers(3, 30), **somewhere(3, 3)),
        Stop(name="Sign", **somewhere(1, 1)),
        Service(
            name="Desk",
            level=rng.choice(names),
            shape=line(20, 0, 22, 0),
            counters=rng.integers(1, 4),
            service_time="exponential(1.5)",
        ),
        Zone(
            speed_factor=0.4, blocked=maybe(), start=rng.uniform(0, 20), end=40, **somewhere(3, 5)
        ),
        Measure(**somewhere(4, 4)),
    ]
    steps = ["Stop", "Sign", "Desk", ["Stop", "Desk"], {"Sign": 0.4, "Desk": 0.6}]
    for number, level in enumerate(names):
        elements += [
            Room(level=level, shape=box(0, 0, 24, 14)),
            Wall(level=level, shape=line(12, 0, 12, 14)),
            Door(level=level, shape=line(12, 10, 12, 11), flow=0.8 if maybe(0.3) else None),
            Obstacle(level=level, shape=shapely.Point(rng.uniform(8, 10), 12), radius=0.3),
        ]
        if maybe():
            keys = {"one_way": True} if maybe() else {"closes_at": 5, "opens_at": 30, "limit": 20}
            elements.append(Door(level=level, shape=line(12, 3, 12, 4), **keys))
        if number:
            elements.append(
                stair_of_form(
                    form, 3, (2.5, 2), level=level, to_level=names[number - 1], width=width
                )
            )
        people = {
            "level": level,
            "count": rng.integers(1, 25),
            "via": [steps[n] for n in rng.integers(len(steps), size=rng.integers(3))],
            "profile": {"adult": 0.8, "elderly": 0.1, "wheelchair": 0.1} if maybe() else None,
            "lift_share": 0.3 * maybe(),
            "delay": "uniform(0, 15)" if maybe() else 0,
        }
        elements.append(
            Entrance(shape=line(15, 14, 17, 14), burst=6, period=9, **people)
            if maybe(0.3)
            else Crowd(shape=box(0, 0, 24, 14), **people)
        )
    if maybe():
        elements.append(
            Escalator(
                level="L1",
                to_level="L0",
                shape=line(2, 10, 7.2, 10),
                stops_at=25 if maybe() else None,
            )
        )
    if maybe():
        where = somewhere(1, 1)
        elements.append(
            Incident(level=where["level"], shape=where["shape"].centroid, end=35, stay_max=15)
        )
    layout = Layout(levels=levels(len(names)), elements=elements)
    layout = turned(layout, rng.uniform(0, 360), *rng.uniform(-1e4, 1e4, 2))
    return layout.with_settings(grid=("square", "hex")[seed % 2], seed=seed, duration=1500)


@pytest.mark.parametrize("seed", seeds(6))
def test_everyone_takes_all_their_steps_and_gets_out_and_nobody_passes_a_wall(seed):
    run, clips = start(generated(seed)), []
    results = run.finish(clips.append)
    assert (results.status, results.exited) == ("cleared", run.scene.head_count)
    steps = np.array([len(source.element.via) for source in run.scene.sources])
    visits = np.bincount(run.model.visits.ids, minlength=results.exited)
    np.testing.assert_array_equal(visits, steps[run.model.people.origin])
    assert np.isfinite(run.model.visits.times).all()

    frames = [clip.motion.positions for clip in clips]
    moves = np.concatenate([np.stack([f[:-1], f[1:]], axis=2).reshape(-1, 2, 2) for f in frames])
    lengths = np.linalg.norm(moves[:, 1] - moves[:, 0], axis=1)
    moves = moves[(lengths > 0) & (lengths < 5)]
    for name in run.grid.levels:
        wall = run.grid.local(next(w for w in run.layout.of(Wall) if w.level == name).shape, name)
        doors = [
            run.grid.shape_of(door).buffer(0.01)
            for door in run.layout.of(Door)
            if door.level == name
        ]
        solid = wall.difference(shapely.union_all(doors))
        near = moves[shapely.dwithin(wall, shapely.points(moves[:, 0]), 0.5)]
        assert not shapely.intersects(solid, shapely.linestrings(near)).any()


@pytest.mark.parametrize("seed", seeds(6))
def test_the_bodies_follow_the_rules_through_a_log_that_has_room(seed):
    run = start(generated(seed), duration=90)
    model = run.model
    while run.status == "running":
        run.step()
        np.testing.assert_array_equal(model._bodies.occupant, model._walkers.occupant)
        np.testing.assert_array_equal(model._bodies.body["to_cell"], model.people.cell)
        log = model._walkers.log
        assert (log.used <= (len(log.moves), len(log.timings))).all()


@pytest.mark.parametrize("seed", seeds(3))
def test_a_seed_gives_one_result_on_one_thread_on_two_and_without_bodies(seed, monkeypatch):
    monkeypatch.setattr("pedgui.simulation.run._WORTH_A_THREAD", 1)
    layout, results = generated(seed).with_settings(duration=90), []
    for threads in (1, 2):
        monkeypatch.setattr("pedgui.simulation.run.most_threads", lambda count=threads: count)
        results.append(start(layout).finish())
    for table in ("timeseries", "people", "heatmap", "doors", "levels", "measurements", "zones"):
        np.testing.assert_equal(*(getattr(each, table) for each in results))
    bare = BareRun(layout)
    while bare.step():
        pass
    left_at = bare.model.people.left_at[results[0].people["id"]]
    np.testing.assert_allclose(left_at, results[0].people["exit_time_s"])
