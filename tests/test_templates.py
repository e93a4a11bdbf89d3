"""The templates for a design, a route, a formula and a search, on problems that no lesson shows."""

import ast
import math
import re
from itertools import permutations

import nbformat
import numpy as np
import pandas as pd
import pytest
from refresh import LESSONS, ROOT
from scipy import optimize

import bwo_teach as bt
from templates import design as own, formula, route as routes, search, trade_off


def definitions_of(number):
    """Return a lesson's imports and functions, without running its experiments."""
    path = next(path for path in LESSONS if path.name.startswith(number))
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    statements = [statement for cell in cells for statement in ast.parse(cell.source).body]
    wanted = ast.Import | ast.ImportFrom | ast.FunctionDef
    kept = [s for s in statements if isinstance(s, wanted) and not getattr(s, "decorator_list", [])]
    exec(compile(ast.Module(kept, []), path.name, "exec"), scope := {})
    return type("Lesson", (), scope)


def goals(*problem, **options):
    answers = own.solve(*problem, **{"runs": 2, "budget": 4000, "rng": 0} | options)
    return pd.Series([run["goal"] for run in answers.values()][:-1])


def test_rounding_is_no_violation():
    def limits(b, c):
        return {"flour": 0.2 * b + 0.4 * c - 4.8, "sugar": 0.3 * b + 0.1 * c - 2.7}

    variables = dict.fromkeys("bc", own.integer(0, 30))
    assert set(goals(lambda b, c: 3 * b + 5 * c, variables, limits, maximize=True)) == {63}


def test_an_equality_and_an_inequality_as_slsqp_solves_them():
    def goal(a, b, c, d):
        return a * d * (a + b + c) + c

    def g(a, b, c, d):
        return {"product": 1 - a * b * c * d / 25}

    def h(**x):
        return {"sphere": sum(value**2 for value in x.values()) / 40 - 1}

    rules = [
        {"type": "ineq", "fun": lambda x: x.prod() - 25},
        {"type": "eq", "fun": lambda x: x @ x - 40},
    ]
    known = optimize.minimize(
        lambda x: goal(*x), [1, 5, 5, 1], bounds=[(1, 5)] * 4, constraints=rules
    )
    found = goals(goal, dict.fromkeys("abcd", own.real(1, 5)), g, h, budget=10_000, runs=5)
    assert np.allclose(found, known.fun, rtol=1e-4)


def test_the_goal_is_not_called_where_a_constraint_fails_and_a_bound_is_noted(capsys):
    def goal(x, metal):
        assert x >= 1 - 1e-8
        return -math.log(x) * {"tin": 1, "gold": 2}[metal]

    variables = {"x": own.real(-5, 5), "metal": own.choice(["tin", "gold"])}
    assert np.allclose(goals(goal, variables, lambda x, metal: {"g": 1 - x}), -2 * math.log(5))
    printed = capsys.readouterr().out
    assert "On a bound: x." in printed


def test_a_noisy_winner_is_evaluated_again(capsys):
    rng = np.random.default_rng(0)
    variables = {"rate": own.log_real(1e-8, 1)}
    found = goals(lambda rate: 1 + abs(np.log10(rate) + 5) + rng.normal(0, 0.1), variables)
    assert found.between(0.9, 1.3).all() and "noisy" in capsys.readouterr().out


def test_no_feasible_design_and_an_undefined_goal_are_reported(capsys):
    assert goals(lambda x: math.sqrt(x), {"x": own.real(-2, -1)}).isna().all()
    printed = capsys.readouterr().out
    assert "because of the error" in printed and "No run found a feasible design" in printed


def test_a_constraint_in_tiny_units_still_counts():
    variables = {"b": own.real(1e-3, 0.02), "h": own.real(1e-3, 0.01)}
    found = goals(lambda b, h: b * h * 1e6, variables, lambda b, h: {"I": 8e-10 - b * h**3 / 12})
    assert np.allclose(found, 96, rtol=1e-4)


def test_a_design_that_only_noise_made_feasible_is_not_accepted():
    rng = np.random.default_rng(0)
    found = goals(lambda x: x, {"x": own.real(0, 5)}, lambda x: {"g": 2 - x + rng.normal(0, 0.1)})
    assert not (found < 1.9).any()


@pytest.mark.parametrize("scale, offset", [(1, 1e5), (1e-12, 0)])
def test_runs_that_disagree_are_noted_in_any_units(capsys, scale, offset):
    def bumpy(**x):
        return offset + scale * sum(v**2 - 10 * math.cos(2 * math.pi * v) for v in x.values())

    goals(bumpy, dict.fromkeys("abcdef", own.real(-5, 5)), budget=1500)
    assert "disagree" in capsys.readouterr().out


@pytest.mark.parametrize("returned", [None, (1.0, [2.0]), np.ones(2), True, "1"])
def test_a_result_that_is_not_one_number_is_refused(returned):
    with pytest.raises(TypeError, match="goal.* must be one number"):
        goals(lambda x: returned, {"x": own.real(0, 1)})
    with pytest.raises(TypeError, match="'size' must be one number"):
        goals(lambda x: x, {"x": own.real(0, 1)}, lambda x: {"size": returned})


@pytest.mark.parametrize(
    "kind, given",
    [("integer", (10, 1)), ("integer", (0.5, 4)), ("real", (0, np.inf)), ("choice", ("a, b",))],
)
def test_a_malformed_variable_is_refused(kind, given):
    with pytest.raises(ValueError, match="Give "):
        getattr(own, kind)(*given)


def test_a_fit_goes_on_when_curve_fit_cannot_start(capsys):
    x, fit = np.arange(1.0, 11), definitions_of("11").fit
    with np.errstate(all="ignore"):
        table = fit(lambda x, a: np.log(x - a), {"a": (-4, 10)}, x, np.log(x + 2))
    assert float(table.loc["DE, then polished", "a"]) == pytest.approx(-2)
    assert "curve_fit failed" in capsys.readouterr().out


def test_a_route_names_its_towns_and_asks_about_a_row_that_looks_like_a_total(tmp_path, capsys):
    (file := tmp_path / "towns.csv").write_bytes(b"Town,x,y\nA,0,0\nB,45,0\nC,0,35\nD,45,35\n")
    with pytest.raises(ValueError, match="keep_totals=True"):
        routes.from_coordinates(file, "x", "y", names="Town")
    towns = routes.from_coordinates(file, "x", "y", names="Town", keep_totals=True)
    assert routes.plan(*towns, rng=0)[0] == 160
    assert " → D → " in capsys.readouterr().out


def test_a_route_through_a_matrix_is_the_best_of_all_orders():
    stops = ["Depot", "Bakery", "School", "Clinic", "Farm", "Harbour", "Market", "Station"]
    route = routes.from_matrix(file := ROOT / "notebooks" / "driving_times.csv", stops)
    every_tour = [[0, *rest] for rest in permutations(range(1, 8))]
    assert routes.plan(*route, rng=0)[0] == min(
        routes.length(tour, route[1]) for tour in every_tour
    )
    with pytest.raises(ValueError, match="rows' order"):
        routes.from_matrix(file, stops[::-1])


def tsplib(folder, kind, rows="1 0 0\n 2 1.0e+01 0\n3 0 -10.30\nEOF\n"):
    header = f"NAME : a\nTYPE: TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n"
    (file := folder / "three.tsp").write_text(header + rows, encoding="ascii")
    return routes.from_tsplib(file)


@pytest.mark.parametrize(  # by hand. One degree is 111.32 km, and 10.30 is 10.5 degrees
    "kind, distances",
    [("EUC_2D", [10, 10]), ("CEIL_2D", [10, 11]), ("ATT", [4, 4]), ("GEO", [1114, 1169])],
)
def test_a_tsplib_file_is_measured_as_its_header_says(tmp_path, kind, distances):
    assert tsplib(tmp_path, kind)[1][0, 1:].tolist() == distances


def test_a_tsplib_file_of_another_kind_or_cut_short_is_refused(tmp_path):
    with pytest.raises(ValueError, match="kind MAN_2D"):
        tsplib(tmp_path, "MAN_2D")
    with pytest.raises(ValueError, match="DIMENSION"):
        tsplib(tmp_path, "EUC_2D", "1 0 0\n2 1 1\n")


@pytest.mark.parametrize(
    "layout, numbers",
    [
        ("FULL_MATRIX", "9999 1 2 3 1 9999 4 5\n2 4 9999 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4\n0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_a_tsplib_matrix_in_each_layout(tmp_path, layout, numbers):
    (file := tmp_path / "four.tsp").write_text(
        "TYPE: TSP\nCOMMENT: vehicle type: van\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout} \nEDGE_WEIGHT_SECTION :\n{numbers}\nEOF",
        encoding="ascii",
    )
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert routes.from_tsplib(file)[1].tolist() == expected


@pytest.mark.parametrize("rows", ["0 0\n1 0\n0 1\n", "1 0 0 7\n2 1 0 7\n3 0 1 7\n", "1 0 0\n" * 3])
def test_tsplib_rows_of_another_form_are_refused(tmp_path, rows):
    with pytest.raises(ValueError, match="number"):
        tsplib(tmp_path, "EUC_2D", rows)


@pytest.mark.parametrize("seed", range(4))
def test_one_way_streets_missing_roads_and_a_shared_address(seed):
    rng = np.random.default_rng(seed)
    matrix = np.where(rng.random((7, 7)) < 0.15, np.inf, rng.integers(1, 50, (7, 7)))
    matrix[6], matrix[:, 6] = matrix[5], matrix[:, 5]
    matrix[5, 6] = matrix[6, 5] = 0
    table = pd.DataFrame(matrix, list("abcdefg"), list("abcdefg")).iloc[:, ::-1]
    total, tour = routes.plan(table.index, table, rng=rng)
    best = min(routes.length([0, *rest], matrix) for rest in permutations(range(1, 7)))
    assert sorted(tour) == list(range(7)) and total == routes.length(tour, matrix) == best


def swap(order, rng):
    i, j = rng.integers(len(order), size=2)
    order[i], order[j] = order[j], order[i]
    return order


def half_of_each(mother, father, rng):
    return mother[:4] + [item for item in father if item not in mother[:4]]


@pytest.mark.parametrize(
    "method, extra",
    [(search.anneal, []), (search.tabu_search, []), (search.genetic_algorithm, [half_of_each])],
)
def test_a_search_solves_an_assignment_as_scipy_does(method, extra):
    costs, start = np.random.default_rng(1).integers(100, size=(8, 8)), list(range(8))
    found = method(lambda x: costs[range(8), x].sum(), start, swap, *extra, budget=1500, rng=0)
    assert found.cost == costs[optimize.linear_sum_assignment(costs)].sum()
    assert sorted(found.solution) == start == list(range(8))


X = {"x": own.real(0, 1)}
CALLS = {
    "solve": lambda f, **options: own.solve(f, X, **options),
    "find_front": lambda f, **options: trade_off.find_front(
        lambda x: {"a": f(x), "b": 1 - x}, X, film=False, **options
    ),
    **{
        name: lambda f, name=name, **options: getattr(search, name)(
            f, lambda rng: rng.random(), lambda x, rng: abs(x + rng.normal()), **options
        )
        for name in search.__all__
    },
}


@pytest.mark.parametrize("name", CALLS)
def test_a_template_keeps_to_its_budget_repeats_and_survives_an_interrupt(name, capsys):
    calls = []

    def f(x):
        calls.append(x)
        if len(calls) == 350:
            raise KeyboardInterrupt
        return x

    first, second = (CALLS[name](f, budget=100, rng=3) for _ in range(2))
    assert first.runs == second.runs and 190 < len(calls) <= 200
    assert "100 in all" in capsys.readouterr().out.splitlines()[0]
    cut_short = CALLS[name](f, budget=100, runs=5, rng=3)
    assert "Interrupted" in capsys.readouterr().out and len(calls) == 350
    how = {"column": "hypervolume", "higher_is_better": True} if name == "find_front" else {}
    assert bt.stats.summary(cut_short.runs, **how)["runs"].tolist() == [1]


def test_both_templates_keep_a_tiny_constraint_and_skip_complex_values():
    kinds, limit = {"c": own.log_real(1e-12, 1e-6)}, lambda c: {"limit": c - 2e-10}
    answers = own.solve(lambda c: -c, kinds, limit, budget=1000, runs=1, rng=0)
    front = trade_off.find_front(
        lambda c: {"a": -c, "b": (c - 1e-10) ** 0.5}, kinds, limit, budget=999, film=False, rng=0
    )
    for found in ([answers.best["design"]["c"]], [design["c"] for design in front]):
        assert min(found) >= 1e-10 and 1.95e-10 < max(found) <= 2e-10 * (1 + 1e-9)


def test_the_printed_formula_is_the_scored_one(capsys):
    time = 1.7e9 + np.arange(40) * 60.0
    table = pd.DataFrame({"time": time, "level": 5 + 0.00123456 * (time - 1.7e9)})
    found = formula.find_formulas(table, ["time"], "level", generations=2, rng=0)
    printed = capsys.readouterr().out.splitlines()[-1].split(maxsplit=4)[-1]
    values = eval(printed, {"time": time, "sqrt": np.sqrt})
    assert (values == formula.evaluate(found[-1], {"time": time})).all()
    assert np.allclose(values, table["level"], rtol=0, atol=1e-6)


def test_inner_constants_are_fitted_and_a_learners_function_is_used():
    a, b = np.random.default_rng(5).uniform(1, 5, (2, 40))
    functions = formula.FUNCTIONS | {"cube": lambda x: x**3}
    for y, right in [(3.2 * a / (1.7 + b), 3.2 * 9 / 8.7), (a**3 + b, 736)]:
        table = {"a": a, "b": b, "y": y}
        found = formula.find_formulas(table, ["a", "b"], "y", functions=functions, rng=0)
        beyond = formula.evaluate(found[-1], {"a": 9.0, "b": 7.0}, functions)
        assert beyond == pytest.approx(right, rel=1e-4)


def test_the_examples_on_the_templates_page(capsys):
    page, names = (ROOT / "notebooks" / "templates" / "README.md").read_text("utf-8"), {}
    tuning, shop, comparison, others = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(tuning + shop, names)
    assert names["answers"].best["goal"] < 0.3 and names["found"].cost == 12  # machine 1's work
    exec(comparison + others, names)
    assert "| NSGA-II | small steps |" in capsys.readouterr().out and names["total"] == 14


@pytest.mark.parametrize("options", [{"rho": 1}, {"rho": 1, "alpha": 9}, {"beta": 400}])
@pytest.mark.parametrize("unit", [1e-12, 1e7])
def test_lesson_18s_ants_and_2_opt_give_whole_tours_in_any_unit(options, unit):
    lesson, rng = definitions_of("18"), np.random.default_rng(0)
    cities = rng.random((30, 2)) * unit
    cities[1] = cities[0]
    table = pd.DataFrame(np.linalg.norm(cities[:, None] - cities, axis=2))
    tour = lesson.colony(table, rng, n=3, generations=6, **options)[-1]
    better, _ = lesson.two_opt(table, rng.permutation(30))
    assert sorted(tour) == sorted(better) == list(range(30))
    assert lesson.length(better, table) < 6 * unit
    table.iloc[2, 3] = table.iloc[3, 2] = np.inf
    with pytest.raises(ValueError, match="use plan"):
        lesson.colony(table, rng)


def test_lesson_16s_annealing_does_not_guess_where_another_move_starts():
    lesson = definitions_of("16")

    def run(**options):
        def method(f, n, rng):
            lesson.anneal(f, n, rng, 1, lambda x, rng: swap(x.copy(), rng), **options)

        return bt.minimize(
            lambda x: x @ range(5), [(0, 4)] * 5, method=method, max_evals=500, rng=0
        )

    with pytest.raises(TypeError, match="start"):
        run()
    assert run(start=lambda size, rng: rng.permutation(size)).x.tolist() == [4, 3, 2, 1, 0]


def test_an_expensive_goal_gets_new_designs_and_an_error_keeps_the_best():
    seen = []

    def goal(a, b, c):
        seen.append((a, b, c))
        if len(seen) == 90:
            raise RuntimeError("out of memory")
        return abs(a - 2) + abs(b - 7) + (c != "y")

    kinds = {"a": own.integer(1, 10), "b": own.integer(1, 10), "c": own.choice(list("xyz"))}
    with pytest.raises(RuntimeError, match="{'a': 2, 'b': 7, 'c': 'y'}, with the goal 0"):
        own.solve(goal, kinds, budget=100, rng=0)
    assert len(set(seen)) > 60


def test_rows_keep_a_maximized_goals_sign_and_a_settings_label():
    (row,) = own.solve(lambda x: 1 + x, X, maximize=True, budget=50, rng=0).runs
    assert row["goal"] == 2 and "fun" not in row
    assert CALLS["anneal"](abs, budget=50, label="hot").runs[0]["method"] == "hot"


def test_a_half_filled_table_of_distances_is_refused():
    with pytest.raises(ValueError, match="one half"):
        routes.plan("abc", [[0, 5, 9], [0, 0, 3], [0, 0, 0]])
