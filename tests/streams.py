"""Prepare a lesson's kernel for a test: a folder to write in, and a stream of random numbers."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

import numpy as np

import bwo_teach as bt
from bwo_teach.files import add_missing, course_files


def prepare(stream):
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    add_missing(Path(folder), {name: p.read_bytes() for name, p in course_files(Path()).items()})
    os.chdir(folder)
    if stream is None:
        bt.compare = with_few_runs(bt.compare)
    elif stream != 0:
        np.random.default_rng = on_stream(stream, np.random.default_rng)


def with_few_runs(compare):
    def shortened(*args, runs=20, **options):
        budget = options.get("max_evals")
        if isinstance(budget, int) and budget > 5000:
            runs, options["max_evals"] = min(runs, 3), 5000
        return compare(*args, runs=runs if runs < 10 else 3, **options)

    return shortened


def on_stream(stream, published):
    """The lessons and the package make every generator with np.random.default_rng."""

    def default_rng(seed=None):
        if isinstance(seed, int | np.integer | list | tuple):
            seed = np.random.SeedSequence(seed, spawn_key=[stream])
        return published(seed)

    return default_rng
