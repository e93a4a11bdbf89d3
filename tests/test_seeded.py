"""With every setting given, a seed gives the results that it has always given."""

import json
from pathlib import Path

import pytest
import seeded

THEN = json.loads((Path(__file__).parent / "data" / "seeded.json").read_bytes())


def close(values):
    return [v if isinstance(v, str) else pytest.approx(v, rel=1e-9) for v in values]


@pytest.mark.parametrize("key", THEN["searches"])
def test_a_search(key):
    now = seeded.outcome(seeded.searches()[key])
    for part, values in THEN["searches"][key].items():
        assert now[part] == close(values), part


@pytest.mark.parametrize("i, budget", [(0, {"max_iter": 5}), (1, {"max_evals": 205})])
def test_an_experiment(i, budget):
    now = seeded.experiment(**budget)
    for column, values in THEN["experiments"][i].items():
        assert now[column] == close(values), column


def test_a_rotation_under_every_scipy():
    assert seeded.rotation() == pytest.approx(THEN["rotation"], rel=1e-12)


@pytest.mark.filterwarnings("ignore:Too few problems")
def test_statistics():
    assert seeded.statistics() == close(THEN["statistics"])
