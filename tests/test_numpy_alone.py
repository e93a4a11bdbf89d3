"""The heart of the package needs nothing but NumPy."""

import subprocess
import sys

ONLY_NUMPY = """
import json, sys

class OnlyNumPy:
    def find_spec(self, name, path=None, target=None):
        allowed = {*sys.stdlib_module_names, "numpy", "bwo_teach"}
        if name.partition(".")[0] not in allowed:
            raise ModuleNotFoundError(name=name)

sys.meta_path.insert(0, OnlyNumPy())
"""
SCRIPT = """
import bwo_teach as bt
from bwo_teach import exercises as ex, viz
from bwo_teach.exercises.authoring import every_exercise, find
from bwo_teach.optimize import METHODS

for name in bt.benchmarks._ROWS:
    f = bt.benchmarks.get(name, dim=2).shifted(rng=0).rotated(rng=0)
    assert bt.minimize(f, max_iter=3, rng=0).fun >= f.minimum
for method in set(METHODS) - {"cma"}:
    for dim in (2, 5):
        f = bt.benchmarks.get("ackley", dim)
        run = bt.minimize(f, method=method, population_size=8, max_iter=3, record=True)
        assert run.history["best"][-1] == run.fun
        assert json.loads(viz.film(f, run).to_json())["tracks"]
assert viz.terrain()([15, 15]) < 0
for name, exercise in every_exercise().items():
    if name != "worst":  # it is about pandas
        assert ex.passes(name, exercise.model if exercise.source else exercise.number), name
        ex.check(name, lambda *args, **options: 7)
try:
    import pandas
except ModuleNotFoundError:
    pass
else:
    sys.exit("The other packages were not shut out.")
"""


def test_searches_benchmarks_checks_and_films():
    ran = subprocess.run(
        [sys.executable, "-c", ONLY_NUMPY + SCRIPT], capture_output=True, text=True
    )
    assert ran.returncode == 0 and "Correct" not in ran.stdout, ran.stderr
