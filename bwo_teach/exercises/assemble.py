"""MBWO put together from the operators that a learner wrote in the lessons."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..black_widow import MBWO, BlackWidow
from .feedback import BLANK, CORRECT, diagnosis_in, last_correct, verdict
from .saved import saved_answers

_PARTS = {  # exercise: its lesson, and the field of BlackWidow that it fills
    "initialize": ("01_initialization", "initialize"),
    "count_maters": ("02_procreation", "count_maters"),
    "pair_up": ("02_procreation", "pair_up"),
    "procreate": ("02_procreation", "procreate"),
    "cannibalize": ("03_cannibalism", "cannibalize"),
    "select": ("03_cannibalism", "select"),
    "swap": ("04_mutation", "mutate"),
    "opposite": ("06_opposition", "opposite"),
    "save_father": ("07_saving_the_father", "father_lives"),
    "adaptive_rates": ("08_adaptive_rates", "rates"),
}


def my_mbwo(variables: Mapping[str, Any], folder: str | os.PathLike[str] = ".") -> BlackWidow:
    """Return MBWO made of your own operators, and print which those are.

    Each is the function that you gave to ``ex.check``, in this notebook (pass ``globals()``) or in
    its lesson as last saved in ``folder``. The package's operator stands in for any that is missing
    or fails its check, and the list says why. No notebook is changed.
    """
    parts = {}
    for name, (lesson, part) in _PARTS.items():
        reasons = []
        for answer, trouble in _candidates(name, lesson, variables, Path(folder).expanduser()):
            said = verdict(name, answer)
            if said.startswith(CORRECT):
                parts[part] = answer
                break
            if trouble or said != BLANK:
                reasons.append(trouble or f"yours fails its check: {diagnosis_in(said)}")
        reason = reasons[0] if reasons else "not attempted yet, or not saved"
        whose = "YOURS" if part in parts else f"the package's ({reason})"
        print(f"lesson {lesson[:2]}  {name:<15} {whose}")
    return replace(MBWO, **parts)


def _candidates(
    name: str, lesson: str, variables: Mapping[str, Any], folder: Path
) -> Iterator[tuple[Any, str]]:
    """Yield each function that may be the answer, with any trouble in rebuilding it."""
    yield variables.get(f"my_{name}"), ""
    checked = last_correct.get(name)
    if getattr(checked, "__globals__", None) is variables or any(
        value is checked for value in list(variables.values())
    ):
        yield checked, ""
    notebooks = sorted(folder.glob(f"{lesson[:2]}*.ipynb"), key=lambda path: path.stem != lesson)
    if not notebooks:
        yield None, f"there is no {lesson}.ipynb in this folder"
    for notebook in notebooks:
        yield from saved_answers(notebook, name)
