"""Lesson 17 against pymoo and moocore, and its template on problems that it does not show."""

import ast
import math
import re
from functools import partial
from itertools import product
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest
from refresh import ROOT

from bwo_teach import operators as op
from templates import trade_off as template

CELLS = nbformat.read(ROOT / "notebooks" / "17_several_objectives.ipynb", as_version=4).cells
CODE = [cell.source for cell in CELLS if cell.cell_type == "code"]


def functions_in(sources, **scope):
    """Define the functions of these cells, without running any experiment."""
    statements = [statement for source in sources for statement in ast.parse(source).body]
    kept = [s for s in statements if isinstance(s, ast.FunctionDef) and not s.decorator_list]
    exec(compile(ast.Module(kept, []), "lesson 17", "exec"), scope)
    return SimpleNamespace(**scope)


lesson = functions_in(CODE, np=np, op=op)
real, integer, choice = template.real, template.integer, template.choice


def find_front(*problem, **options):
    usual = {"runs": 2, "budget": 2000, "film": False, "rng": 0}
    return pd.DataFrame(template.find_front(*problem, **usual | options))


@pytest.mark.parametrize("number", [1, 2, 3])
def test_our_nsga2_does_as_well_as_pymoos(number):
    pytest.importorskip("pymoo")
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    problem, f = get_problem(f"zdt{number}", n_var=10), partial(lesson.zdt, number=number)
    points = np.random.default_rng(0).random((20, 10))
    assert np.allclose(f(points), problem.evaluate(points))

    method = lesson.with_variation(lesson.our_nsga2), lesson.fitness_from(), f, 10, 6000
    ours = [lesson.evolve(*method, np.random.default_rng(seed))[0][-1][1] for seed in range(11)]
    theirs = [minimize(problem, NSGA2(40), ("n_eval", 6000), seed=seed).F for seed in range(3)]
    ours, theirs = ([lesson.hypervolume(v, (1.1, 1.1)) for v in runs] for runs in (ours, theirs))
    # On ZDT3, some runs of each program lose a piece of the front, so we take pymoo's best run.
    assert np.median(ours) == pytest.approx(max(theirs), abs=0.01)


def test_fronts_and_crowding_distances_are_pymoos():
    pytest.importorskip("pymoo")
    from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
    from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

    for count in (2, 3):
        values = np.random.default_rng(count).random((60, count))
        for table in (values.round(1), values):  # with ties, and without
            fronts = lesson.front_numbers(lesson.our_dominance(table))
            assert (fronts - 1 == NonDominatedSorting().do(table, return_rank=True)[1]).all()
        first = values[fronts == 1]  # pymoo takes the mean over the objectives
        assert np.allclose(lesson.our_crowding(first) / count, calc_crowding_distance(first))


@pytest.mark.parametrize("n", [1, 2, 10, 200])
def test_our_hypervolumes_are_moocores(n):
    moocore = pytest.importorskip("moocore")
    values = np.random.default_rng(n).uniform(-0.2, 1.3, (n, 3))
    for table in (values, values.round(1)):
        two = table[:, :2]
        assert lesson.hypervolume(two, (1, 0.8)) == pytest.approx(
            moocore.hypervolume(two, [1, 0.8])
        )
        for part in (two, table):
            right = moocore.hypervolume(part, [1.1] * part.shape[1])
            assert template.hypervolume(part, np.full(part.shape[1], 1.1)) == pytest.approx(right)


def test_the_pymoo_program_and_the_template_find_the_same_beams(capsys):
    pytest.importorskip("pymoo")
    (program,) = re.findall(
        r"```python\n(from pymoo.*?)```", "".join(c.source for c in CELLS), re.S
    )
    exec(
        next(cell.source for cell in CELLS if cell.id == "template"), scope := dict(vars(template))
    )
    assert "Note" not in capsys.readouterr().out
    exec(program, scope)
    assert capsys.readouterr().out.count(" kg, ") == len(scope["result"].F) > 30
    assert all(max(scope["inequalities"](**x).values()) <= 0 for x in scope["result"].X)
    ours = pd.DataFrame(scope["designs"])[["mass", "stiffness"]].to_numpy() * [1, -1]
    ours, theirs = (lesson.hypervolume(v, (10, 0)) for v in (ours, scope["result"].F))
    assert ours == pytest.approx(theirs, rel=0.03)


def test_a_can_against_its_formula():
    """For a given surface, the largest closed can is as high as it is wide, if that is allowed."""

    def can(r, h):
        return {"metal": 2 * math.pi * r * (r + h), "holds": math.pi * r**2 * h}

    variables = {"r": real(1, 8), "h": template.log_real(1, 30)}
    table = find_front(can, variables, lambda r, h: {"shelf": h / 10 - 1}, maximize=["holds"])
    r = np.sqrt(table["metal"] / (6 * math.pi))
    r = np.where(r <= 5, r, np.sqrt(25 + table["metal"] / (2 * math.pi)) - 5)
    fraction = table["holds"] / (r * (table["metal"] / 2 - math.pi * r**2))
    assert fraction.max() < 1 + 1e-6 and fraction.median() > 0.99 and table["h"].max() < 10 + 1e-6
    assert table["holds"].min() < 10 and table["holds"].max() > 0.98 * 640 * math.pi


def test_three_objectives_with_integers_against_a_list_of_all_designs():
    def fleet(vans, trucks, bikes, fuel):
        price, smoke = {"diesel": (10, 3), "electric": (14, 1)}[fuel]
        motors = 2 * vans + 5 * trucks
        load = 8 * vans + 23 * trucks + bikes
        return {"cost": (price * motors + 4 * bikes) / 10, "smoke": smoke * motors, "load": load}

    def rules(vans, trucks, bikes, fuel):
        return {"yard": 0.2 * vans + 0.4 * trucks + 0.1 * bikes - 1.2, "two": 2 - vans - trucks}

    ranges = range(9), range(9), range(9), ["diesel", "electric"]
    allowed = [x for x in product(*ranges) if 2 * x[0] + 4 * x[1] + x[2] <= 12 and sum(x[:2]) >= 2]
    every = {tuple(fleet(*x).values()) for x in allowed}
    right = {
        a
        for a in every
        if not any(b[0] <= a[0] and b[1] <= a[1] and b[2] >= a[2] for b in every - {a})
    }
    variables = dict.fromkeys(["vans", "trucks", "bikes"], integer(0, 8))
    variables["fuel"] = choice(ranges[-1])
    table = find_front(fleet, variables, rules, maximize=["load"], population_size=80, budget=3200)
    assert set(table[["cost", "smoke", "load"]].itertuples(index=False, name=None)) == right
    assert 0 < table["g: yard"].max() < 1e-9, "a design on the front needs the tolerance"


def two(x):
    return {"a": x, "b": 1 - x}


SMALL = {"objectives": two, "variables": {"x": real(0, 1)}, "budget": 200}


@pytest.mark.parametrize(
    "slip, words",
    [
        ({"objectives": lambda x: (x, 1 - x)}, "objectives as a dict"),
        ({"objectives": lambda x: {"a": x}}, "two or three objectives"),
        ({"objectives": lambda x: dict.fromkeys("abcd", x)}, "two or three objectives"),
        ({"objectives": lambda x: {"a": x, "b": [x, x]}}, "'b' must be one number"),
        ({"objectives": lambda x: {"x": x, "b": -x}}, "same name"),
        ({"inequalities": lambda x: [x - 1]}, "constraints as a dict"),
        ({"inequalities": lambda x: {"small": x <= 1}}, "'small' must be one number"),
        ({"variables": {"x": (0, 1)}}, "dict of variables"),
        ({"maximize": True}, "list of the objectives"),
        ({"maximize": ["c"]}, "but the objectives are"),
        ({"generations": 9}, "unexpected keyword"),
        ({"population_size": 101}, "half of the budget"),
        ({"tolerance": -1}, "not negative"),
    ],
)
def test_a_slip_gets_a_clear_error(slip, words):
    with pytest.raises((TypeError, ValueError), match=words):
        find_front(**SMALL | slip)


@pytest.mark.parametrize(
    "change, words",
    [
        ({"inequalities": lambda x: {"never": 2 - x}}, "No run found"),
        ({"maximize": ["b"]}, "One design is best"),
        ({"objectives": lambda x: {"a": math.sqrt(x - 0.5), "b": -x}}, "count as infeasible"),
        ({"inequalities": lambda x: {"g": np.log(x - 0.5)}}, "NaN, infinite"),
        ({"objectives": lambda x, rng=np.random.default_rng(0): two(rng.random())}, "noisy"),  # noqa: B008
    ],
)
def test_a_suspicious_result_gets_a_note(change, words, capsys):
    find_front(**SMALL | change)
    assert words in capsys.readouterr().out


def test_a_constant_objective_does_not_turn_crowding_off():
    values = np.array([[0, 9, 1], [1, 8, 1], [2, 7, 1], [8, 1, 1], [9, 0, 1]], dtype=float)
    fitness = lesson.fitness_from()
    assert (fitness(values) == fitness(values[:, :2])).all() and len(set(fitness(values))) > 1
