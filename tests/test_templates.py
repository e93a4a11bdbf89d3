"""The lessons' templates, on problems that no lesson shows."""

import ast
import math
from itertools import permutations

import nbformat
import numpy as np
import pandas as pd
import pytest
from refresh import LESSONS, ROOT
from scipy import optimize


def definitions_of(number):
    """Return a lesson's imports and functions, without running its experiments."""
    path = next(path for path in LESSONS if path.name.startswith(number))
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    statements = [statement for cell in cells for statement in ast.parse(cell.source).body]
    wanted = ast.Import | ast.ImportFrom | ast.FunctionDef
    kept = [s for s in statements if isinstance(s, wanted) and not getattr(s, "decorator_list", [])]
    exec(compile(ast.Module(kept, []), path.name, "exec"), scope := {})
    return type("Lesson", (), scope)


own, routes = definitions_of("11"), definitions_of("14")


def goals(*problem, **options):
    answers = own.solve(*problem, **{"runs": 2, "budget": 4000} | options)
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
    assert found.min() == pytest.approx(known.fun, rel=1e-4)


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
    with pytest.raises(TypeError, match="goal must be one number"):
        goals(lambda x: returned, {"x": own.real(0, 1)})
    with pytest.raises(TypeError, match="constraint size"):
        goals(lambda x: x, {"x": own.real(0, 1)}, lambda x: {"size": returned})


@pytest.mark.parametrize(
    "kind, given",
    [("integer", (10, 1)), ("integer", (0.5, 4)), ("real", (0, np.inf)), ("choice", ("a, b",))],
)
def test_a_malformed_variable_is_refused(kind, given):
    with pytest.raises(ValueError, match="Give "):
        getattr(own, kind)(*given)


def test_a_fit_goes_on_when_curve_fit_cannot_start(capsys):
    x = np.arange(1.0, 11)
    with np.errstate(all="ignore"):
        table = own.fit(lambda x, a: np.log(x - a), {"a": (-4, 10)}, x, np.log(x + 2))
    assert float(table.loc["DE, then polished", "a"]) == pytest.approx(-2)
    assert "curve_fit failed" in capsys.readouterr().out


def test_a_route_names_its_towns_and_asks_about_a_row_that_looks_like_a_total(tmp_path, capsys):
    (file := tmp_path / "towns.csv").write_bytes(b"Town,x,y\nA,0,0\nB,45,0\nC,0,35\nD,45,35\n")
    with pytest.raises(ValueError, match="keep_totals=True"):
        routes.from_coordinates(file, "x", "y", names="Town")
    towns = routes.from_coordinates(file, "x", "y", names="Town", keep_totals=True)
    assert routes.plan(*towns)[0] == 160
    assert " → D → " in capsys.readouterr().out


def test_a_route_through_a_matrix_is_the_best_of_all_orders():
    stops = ["Depot", "Bakery", "School", "Clinic", "Farm", "Harbour", "Market", "Station"]
    route = routes.from_matrix(file := ROOT / "notebooks" / "driving_times.csv", stops)
    every_tour = [[0, *rest] for rest in permutations(range(1, 8))]
    assert routes.plan(*route)[0] == routes.length(every_tour, route[1]).min()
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
