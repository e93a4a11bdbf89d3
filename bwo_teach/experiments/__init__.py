"""Many runs at once: ``compare``, and its results file."""

from .comparison import compare
from .results_file import load_runs

__all__ = ["compare", "load_runs"]
