"""Checks accept every right answer, and name the mistake in a wrong one."""

import ast
import copy
import json
import runpy
from functools import partial
from pathlib import Path

import nbformat
import numpy as np
import pytest
from answers import RIGHT, WRONG

import bwo_teach as bt
from bwo_teach import exercises as ex
from bwo_teach.exercises.assemble import saved_function
from bwo_teach.exercises.authoring import every_exercise, find
from bwo_teach.exercises.feedback import judge
from bwo_teach.optimize import METHODS

CODE = [name for name, exercise in every_exercise().items() if exercise.source]
NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def verdict(name, answer):
    return str(judge(name, answer))


@pytest.mark.parametrize("name", RIGHT)
def test_differently_written_right_answers_pass(name):
    assert [verdict(name, answer)[:8] for answer in RIGHT[name]] == ["Correct."] * len(RIGHT[name])


@pytest.mark.parametrize("name", WRONG)
def test_each_wrong_answer_gets_its_own_diagnosis(name):
    for words, answer in WRONG[name].items():
        text = verdict(name, answer)
        assert [other for other in WRONG[name] if other in text] == [words], text
        assert len(text) < 2000


@pytest.mark.parametrize("name", every_exercise())
def test_blank_then_hints_one_at_a_time_then_a_solution_that_passes(name, capsys):
    def blank(*args):
        """A docstring is not an attempt."""

    exercise = find(name)
    assert verdict(name, ...) == verdict(name, blank) == "Not attempted yet."
    for shown in range(1, len(exercise.hints) + 1):
        ex.hint(name)
        assert capsys.readouterr().out.count("Hint ") == shown
    ex.solution(name)
    printed = capsys.readouterr().out
    if exercise.source:
        exec(printed, scope := {})
        assert verdict(name, scope[exercise.model.__name__]).startswith("Correct.")
    else:
        assert printed.strip() and ex.passes(name, exercise.number)
        for number, diagnosis in exercise.wrong.items():
            assert diagnosis in verdict(name, number)


SLIPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
}
SLIPS |= {ast.Lt: ast.Gt, ast.LtE: ast.Gt, ast.GtE: ast.Gt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq}
SLIPS |= {ast.FloorDiv: ast.Mult, ast.BitAnd: ast.BitOr, ast.USub: ast.UAdd, ast.NotIn: ast.In}
SLIPS |= {ast.Gt: ast.Lt}
WORDS = "min max minimum maximum argmin argmax mothers fathers mother father low high all any i j"
WORDS += " sum mean median std pc pm t T"
OTHER = dict(zip(WORDS.split()[::2], WORDS.split()[1::2], strict=True))
OTHER |= {b: a for a, b in OTHER.items()}


def mutants_of(source):
    """Yield the source with one slip in it, for every slip of a few kinds."""
    tree = ast.parse(source)
    for place in range(len(list(ast.walk(tree)))):
        twin = copy.deepcopy(tree)
        node = list(ast.walk(twin))[place]
        if type(getattr(node, "op", None)) in SLIPS:
            node.op = SLIPS[type(node.op)]()
        elif isinstance(node, ast.Compare):
            node.ops = [SLIPS[type(node.ops[0])]()]
        elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            node.value = not node.value if isinstance(node.value, bool) else node.value + 1
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in OTHER:
            node.id = OTHER[node.id]
        elif isinstance(node, ast.Attribute) and node.attr in OTHER:
            node.attr = OTHER[node.attr]
        else:
            continue
        yield ast.unparse(twin)


# These slips leave the function right.
HARMLESS = ["strict=", "mutant[i] -= ", "len(high)", "len(f.high)", "len(father", "a - F"]
HARMLESS += [
    "fathers.shape[1]",
    "children[i, k - 1]",
    "op.swap(spiders[chosen], low, low",
    "reshape(-2",
    "mean - sigma * rng.standard_normal",
    "sigma / np.exp(rng.standard_normal",
]


@pytest.mark.parametrize(
    "name", sorted(set(CODE) - {"any_mutation", "de_mutation", "fair_test", "method"})
)
def test_every_slip_in_a_solution_is_caught(name):
    exercise, missed = find(name), []
    original = set(ast.unparse(ast.parse(exercise.source)).splitlines())
    for source in mutants_of(exercise.source):
        exec(source, scope := {})
        if ex.passes(name, scope[exercise.model.__name__]):
            missed += set(source.splitlines()) - original
    assert [line for line in missed if not any(words in line for words in HARMLESS)] == []


@pytest.mark.parametrize(
    "right, wrong, words",
    [
        ("op.count_maters(n, pc)", "n", "parent selection phase"),
        ("spiders[fathers], brood", "spiders[fathers], 2", "crossover phase"),
        ("family[lives]", "family", "brood selection phase"),
        ("np.vstack([mother, children])", "children", "brood selection phase"),
        ("permutation(n_maters)", "permutation(n)", "mutation phase"),
        ("pm * n", "pm * n_maters", "mutation phase"),
        ("round(pm * n)", "int(pm * n)", "mutation phase"),
        ("spiders[mothers], spiders[fathers], brood", "mothers, fathers, brood", "row numbers"),
        ("living[op.select(f(living), n)]", "living[:n]", "replacement phase"),
        ("    chosen = ", "    1 / pm\n    chosen = ", "ZeroDivisionError"),
        ("len(living) < n", "False", "fill any gap"),
        ("op.select(f(living), n)", ":n", " phase: "),
        ("op.select(f(living), n)", "op.select(f(living), n)[::-1]", "replacement phase"),
    ],
)
def test_a_fault_in_a_generation_is_put_in_its_phase(right, wrong, words):
    source = find("whole_generation").source
    assert right in source
    exec(source.replace(right, wrong), scope := {})
    assert words in verdict("whole_generation", scope["my_generation"])


@pytest.mark.parametrize(
    "right, wrong, words",
    [
        ("<=", "<", "when they tie"),
        ("<= values", "<= f(points)", "initial population again"),
        ("size=3", "size=2", "The line is: a, b, c ="),
    ],
)
def test_a_fault_in_de_is_named(right, wrong, words, tmp_path):
    (path := tmp_path / "cell.py").write_bytes(find("de").source.replace(right, wrong).encode())
    assert words in verdict("de", runpy.run_path(str(path))["my_de"])


@pytest.mark.parametrize("name", every_exercise())
def test_odd_answers_get_a_short_refusal(name, capsys):
    for odd in [10**5000, "3" * 10**5, [[1], [2, 3]], np.ones((300, 300)), float("nan"), {1: 2}]:
        ex.check(name, odd)
        ex.check(name, lambda *args, odd=odd, **_: print("noise\n" * 99) or odd)
        printed = capsys.readouterr().out
        assert "Correct" not in printed and len(printed) < 4000


def test_an_attempt_with_no_return_is_not_called_blank():
    def attempt(t, T):
        pc, pm = 0.8, 0.2  # noqa: F841

    assert "forget `return`" in verdict("adaptive_rates", attempt)


def test_a_selection_that_is_sorted_only_for_small_arrays_is_refused():
    assert "fittest first" in verdict("select", lambda v, n: np.argpartition(v, n - 1)[:n])


def test_the_measured_difference_comes_before_a_possible_cause():
    for name, answer, measured, cause in [
        ("sphere", lambda x: x.sum(axis=1) ** 2, "wrong in 2 of 3 entries", "squares the sum"),
        ("ert", lambda t, b: np.minimum(t, b).mean(), "is 650, but must be 1300", "runs"),
        ("generation_cost", 300, "too low", "Mutants are"),
    ]:
        before, after = verdict(name, answer).split("A possible cause:")
        assert measured in before and cause in after


@pytest.mark.parametrize("name", METHODS)
def test_every_named_method_can_be_entered(name, capsys):
    assert ex.yours_or_ours("method", name) == (name, "your choice")
    assert f'the method "{name}"' in capsys.readouterr().out


def test_an_error_is_shown_on_the_learners_own_line():
    def divides(points, low, high, rng, state, size=1):
        return size / 0

    for name in ("gaussian_step", "any_mutation"):
        for answer in (divides, partial(divides, size=2)):
            assert "The line is: return size / 0" in verdict(name, answer)


def test_a_percentage_is_told_so():
    assert "percentage" in verdict("inner_box", 10.7) and "too low" in verdict("grid_years", 150)


def test_any_legal_mutation_is_the_learners_and_our_code_is_labelled(capsys):
    def lazy(spiders, low, high, rng):
        return spiders

    assert ex.yours_or_ours("any_mutation", lazy) == (lazy, "your code")
    assert ex.yours_or_ours("any_mutation", lambda x, *_: x + 1)[1] == "our code"
    said = " ".join(capsys.readouterr().out.split())
    assert "our version, because yours does not pass its check. Some mutants are outside" in said


def test_a_change_to_a_function_that_a_result_used_is_pointed_out(capsys):
    source = "def my_step(x, low, high, rng): return x"
    for edit, said in [("", False), (" + 0", True)]:
        exec(source, scope := {})
        ex.yours_or_ours("any_mutation", scope["my_step"])
        exec(source + edit, scope)
        ex.check("gaussian_step", scope["my_step"])
        assert ("earlier version" in " ".join(capsys.readouterr().out.split())) == said


CHECK = 'ex.check("opposite", my_opposite)'
BLANK = "def my_opposite(x, low, high): ..."
USES = "def my_opposite(x, low, high): return helper(x, low, high)"
HELPER = "def helper(x, low, high): return low + high - x"


@pytest.mark.parametrize(
    "cells, said",
    [
        ([f"{HELPER}\n{USES}\n%timeit 1 + 1\n{CHECK}"], "YOURS"),
        ([f"%%time\n{HELPER}\n{USES}\n{CHECK}"], "YOURS"),
        ([f"def make():\n {HELPER}\n return helper\nhelper = make()", USES, CHECK], "YOURS"),
        ([HELPER, USES, CHECK, "helper = 3", "raise SystemExit"], "YOURS"),
        ([USES, CHECK, HELPER], "YOURS"),
        ([HELPER, CHECK.replace("my_opposite", "helper")], "no function named my_opposite"),
        ([BLANK, HELPER, CHECK.replace("my_opposite", "helper")], "not attempted"),
        ([HELPER, USES, CHECK, "ex.check('opposite', lambda x, low, high: -x)"], "YOURS: my_opp"),
        ([HELPER.replace("helper", "our_opposite"), "my_opposite = our_opposite"], "another name"),
        (["from math import *", f"{HELPER} + floor(0.5)", USES, CHECK], "YOURS"),
        ([USES, CHECK], "NameError: name 'helper'"),
        (["helper = open('gone')", USES, CHECK], "raised FileNotFoundError"),
        ([f"{USES} +\n{CHECK}"], "syntax error"),
        ([HELPER, USES, CHECK, "def my_opposite(x, low, high): return -x", CHECK], "fails its"),
        ([HELPER, USES], "YOURS"),
        ([HELPER, USES, CHECK, "def my_opposite(x, low, high): return -x"], "fails its"),
        (["def my_opposite(x, low, high): return -x", CHECK, HELPER, USES], "YOURS"),
        ([HELPER, USES, "my_opposite = make_it()", CHECK], "raised NameError"),
        ([HELPER, f"{HELPER} +", USES, CHECK], "syntax error"),
        (["k = np.ones(1)\nk.fill(2)", f"{HELPER} * k", USES, CHECK], "fails its"),
        (["my_opposite = op.opposite", CHECK], "the package's"),
    ],
)
def test_my_mbwo_collects_an_answer_or_gives_the_true_reason(tmp_path, capsys, cells, said):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, tmp_path / "06_opposition.ipynb")
    ex.my_mbwo({}, tmp_path)
    assert said in capsys.readouterr().out.splitlines()[7]


def test_my_mbwo_runs_the_ten_operators_saved_in_the_lessons(tmp_path, capsys):
    for lesson in NOTEBOOKS.glob("0*.ipynb"):
        notebook = nbformat.read(lesson, as_version=4)
        for cell in notebook.cells:
            for name in RIGHT:
                if cell.source.startswith(f"def my_{name}("):
                    body = f"return RIGHT[{name!r}][0](*args)"
                    cell.source = f"from answers import RIGHT\ndef my_{name}(*args): {body}"
        nbformat.write(notebook, tmp_path / lesson.name)
    mine = ex.my_mbwo({}, tmp_path)
    assert capsys.readouterr().out.count("YOURS") == 10
    f = bt.benchmarks.get("sphere", dim=2)
    assert bt.minimize(f, method=mine, population_size=30, max_iter=30, rng=0).fun < 1e-3


def test_my_mbwo_takes_no_earlier_version_in_place_of_a_wrong_one(tmp_path, capsys):
    cells = list(map(nbformat.v4.new_code_cell, [HELPER, USES, CHECK]))
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "06_opposition.ipynb")
    exec("\n".join([HELPER, USES, CHECK]), variables := {"ex": ex})
    ex.my_mbwo(variables, tmp_path)
    assert "YOURS: my_opposite, as last run in this notebook" in capsys.readouterr().out
    exec(f"def my_opposite(x, low, high): return -x\n{CHECK}", variables)
    assert ex.my_mbwo(variables, tmp_path) == bt.MBWO and "YOURS" not in capsys.readouterr().out


def test_my_mbwo_fills_gaps_from_the_package(tmp_path, capsys):
    assert ex.my_mbwo({"my_opposite": lambda x, low, high: -x}, tmp_path) == bt.MBWO
    assert "my_opposite fails its check" in capsys.readouterr().out


def test_nsga2_must_rank_by_the_fitness_that_it_is_given():
    for ranking in ("values.sum(axis=1)", "values[:, 0]", "values.prod(axis=1)"):
        exec(find("nsga2").source.replace("fitness(values)", ranking), scope := {})
        assert not ex.passes("nsga2", scope["my_nsga2"])


def test_a_shared_array_in_pso_is_not_blamed_on_a_stored_value():
    source = find("pso").source.replace("x.copy()", "x")
    exec(source.replace("unclipped = x + v", "x += v; unclipped = x"), scope := {})
    assert "array of its own" in (said := verdict("pso", scope["my_pso"])) and "stored" not in said


def test_an_endless_loop_shows_its_first_lines_and_keeps_no_more(capsys):
    def endless(n):
        for i in range(10**5):
            print("step", i)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ex.check("level_bound", endless)
    assert capsys.readouterr().out.splitlines()[1:] == [f"step {i}" for i in range(12)]


def test_a_saved_function_keeps_its_global_counter(tmp_path):
    cell = {
        "cell_type": "code",
        "source": "n = 0\ndef f():\n    global n\n    n += 1\n    return 7",
    }
    (path := tmp_path / "saved.ipynb").write_text(json.dumps({"cells": [cell]}), encoding="utf-8")
    assert saved_function(path, "f")() == 7
