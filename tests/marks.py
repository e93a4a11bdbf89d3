"""Conditions under which a test cannot be held."""

import pytest
import scipy
from numpy.lib import NumpyVersion

stored_de_runs = pytest.mark.skipif(
    NumpyVersion(scipy.__version__) < "1.14.0",
    reason="SciPy's differential evolution took other paths from a seed before 1.14",
)
