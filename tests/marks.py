"""Conditions under which a test cannot be held, or is held at its full size."""

import os

import pytest
import scipy
from numpy.lib import NumpyVersion

from bwo_grader.grade.sandbox import Sandbox

# A test that repeats one kind of check on many seeds, answers or lessons usually takes a few.
IN_FULL = bool(os.environ.get("BWO_TEACH_IN_FULL"))

stored_de_runs = pytest.mark.skipif(
    NumpyVersion(scipy.__version__) < "1.14.0",
    reason="SciPy's differential evolution took other paths from a seed before 1.14",
)

CAN_CONFINE = bool(os.environ.get("BWO_TEACH_SANDBOX")) or not Sandbox([]).fault()
confined = pytest.mark.skipif(not CAN_CONFINE, reason="the grader's sandbox needs bubblewrap")
