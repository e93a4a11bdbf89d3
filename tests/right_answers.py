"""Try right answers, and the worked solutions. This runs in the lesson's own kernel."""

import re
import sys
from functools import partial
from pathlib import Path
from unittest.mock import patch

from answers import RIGHT
from marks import IN_FULL
from sweep import move_controls

import bwo_teach as bt
from bwo_teach import exercises as ex, viz
from bwo_teach.exercises.dependencies import linked
from bwo_teach.viz.controls import Explorer

sys.path.append(str(Path(__file__).parents[1]))
from website.figure_cells import names_of  # noqa: E402


def try_right_answers(cells, notebook):
    sets, takes = zip(*map(names_of, cells), strict=True)
    for name, variable in set(re.findall(r'yours_or_ours\("(\w+)", (\w+)', "\n".join(cells))):
        first = [place for place, cell in enumerate(cells) if f'yours_or_ours("{name}"' in cell]
        users = linked(first, lambda me: (i for i, names in enumerate(takes) if names & sets[me]))
        for answer in RIGHT[name] if IN_FULL else RIGHT[name][-1:]:
            assert ex.passes(name, answer)
            scope = notebook | {variable: answer}
            with patch.multiple(bt, **SHORTENED), patch.object(viz, "explore", explore):
                for place in users:  # the cells that use it, or their results
                    exec(cells[place], scope)


def try_solutions(solutions, notebook):
    """Unless the tests are in full, each search is cut short, and each loop has few turns."""
    for source in solutions:
        if not IN_FULL:
            source = re.sub(r"(in range\(|runs=)\d+", r"\g<1>2", source)
        with patch.multiple(bt, **{"compare": bt.compare} if IN_FULL else SHORTENED):
            exec(source, dict(notebook))


def briefly(compare, *args, **options):
    """Every line of an experiment runs, on a small part of its budget and with no file."""
    runs = min(options.get("runs", 3), 3)
    return compare(*args, **options | {"runs": runs, "max_evals": 500, "path": None})


def at_most_3000(minimize, *args, **options):
    if options.get("max_evals"):
        options["max_evals"] = min(options["max_evals"], 3000)
    return minimize(*args, **options)


SHORTENED = {
    "compare": partial(briefly, bt.compare),
    "minimize": partial(at_most_3000, bt.minimize),
}


def explore(alt, **controls):
    def decorate(draw):
        move_controls(explorer := Explorer(draw, controls, alt))
        explorer.close()
        return draw

    return decorate
