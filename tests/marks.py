"""Conditions under which a test cannot be held, or is held at its full size."""

import os

import pytest

from bwo_grader.grade.sandbox import Sandbox

# A test that repeats one kind of check on many seeds, answers or lessons usually takes a few.
IN_FULL = bool(os.environ.get("BWO_TEACH_IN_FULL"))

slow = pytest.mark.skipif(
    not (IN_FULL or os.environ.get("BWO_TEACH_STREAM")),
    reason="this test is slow, so only .ci/run has it",
)

CAN_CONFINE = bool(os.environ.get("BWO_TEACH_SANDBOX")) or not Sandbox([]).fault()
confined = pytest.mark.skipif(not CAN_CONFINE, reason="the grader's sandbox needs bubblewrap")
