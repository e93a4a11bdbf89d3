"""The method "de" is SciPy's differential evolution, written with NumPy alone."""

import numpy as np
import pytest
import scipy
from numpy.lib import NumpyVersion
from scipy.optimize import differential_evolution

import bwo_teach as bt


@pytest.mark.skipif(NumpyVersion(scipy.__version__) < "1.14.0", reason="it drew in another order")
@pytest.mark.parametrize("bounds", [[(-5, 5)], [(-1, 3), (2, 2), (0, 1e-3)], [(-7, 0.1)] * 12])
@pytest.mark.parametrize("n", [5, 20])
def test_from_one_seed_both_try_the_same_points(bounds, n):
    def steps(points, tried):  # its plateaus make ties
        tried.append(points.copy())
        return np.round(np.sin(3 * points).sum(axis=1), 1)

    ours, theirs = [], []
    options = {"population_size": n, "max_evals": 31 * n, "vectorized": True, "rng": 1}
    bt.minimize(lambda points: steps(points, ours), bounds, method="de", **options)
    start = bt.operators.initialize(n, *np.transpose(bounds), rng := np.random.default_rng(1))
    options = {"maxiter": 30, "atol": -1, "tol": 0, "polish": False, "updating": "deferred"}
    differential_evolution(
        lambda x: steps(x.T, theirs), bounds, init=start, vectorized=True, seed=rng, **options
    )
    assert np.array_equal(np.vstack(ours), np.clip(np.vstack(theirs), *np.transpose(bounds)))
