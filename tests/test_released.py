"""Names, signatures and seeded results of version 0.1.0 keep working."""

import json
from importlib import import_module
from pathlib import Path

import pytest
import released
from marks import stored_de_runs

from bwo_teach import exercises as ex

PINNED = json.loads((Path(__file__).parent / "data" / "released_0_1.json").read_bytes())


def close(values):
    return [v if isinstance(v, str) else pytest.approx(v, rel=1e-9) for v in values]


@pytest.mark.parametrize("place", PINNED["names"])
def test_a_name_is_still_public_and_takes_the_same_arguments(place):
    module, name = place.split(":")
    assert name in import_module(module).__all__
    then, now = PINNED["names"][place], released.parameters(getattr(import_module(module), name))
    if then is not None:
        assert [p for p in now if p in then] == then
        positional = [p for p in then if p[1].startswith("POSITIONAL")]
        assert now[: len(positional)] == positional
        assert all(default != "_empty" for *_, default in (p for p in now if p not in then))


@pytest.mark.parametrize("label, options", list(released.searches().items()))
def test_a_seeded_search_is_unchanged(label, options):
    now, then = released.outcome(options), dict(PINNED["searches"][label])
    if label.startswith("wasteful"):  # it drops its best points, which `fun` now remembers
        assert now["best"][-1] <= then.pop("best")[-1] * (1 + 1e-9)
    for key, value in then.items():
        assert now[key] == close(value), key


@stored_de_runs
@pytest.mark.parametrize("i, budget", [(0, {"max_iter": 5}), (1, {"max_evals": 205})])
def test_a_seeded_experiment_is_unchanged(i, budget):
    now = released.experiment(**budget)
    assert list(now) == list(PINNED["experiments"][i])
    for column, values in PINNED["experiments"][i].items():
        assert now[column] == close(values), column


def test_a_seeded_rotation_is_the_same_under_every_scipy():
    assert released.rotation() == pytest.approx(PINNED["rotation"], rel=1e-12)


@pytest.mark.parametrize("name", PINNED["exercises"])
def test_an_exercise_keeps_its_name(name):
    assert not ex.passes(name, ...)
