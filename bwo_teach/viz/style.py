"""One visual language. Colours are Okabe and Ito's, and a shape or dash always goes with them."""

from typing import Any

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, YELLOW, INK = "#E69F00", "#56B4E9", "#F0E442", "#222222"
COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, YELLOW, INK]

GROUND = ["#6f8499", "#c3cdd7", "#fbfbf8"]  # a map's shades, from low to high


def _role(
    marker: str, size: float, fill: str, edge: str = INK, width: float = 0.6
) -> dict[str, Any]:
    return {"ls": "none", "marker": marker, "ms": size, "mfc": fill, "mec": edge, "mew": width}


ROLES = {  # in drawing order: later roles cover earlier ones
    "tried": _role("o", 4, "none", INK, 0.8),
    "spider": _role("o", 5, INK, "white"),
    "opposite": _role("o", 5, "white", INK, 1.0),
    "eaten": _role("x", 5.5, "none", INK, 1.1),
    "child": _role("^", 7.5, GREEN, "white", 0.6),
    "mutant": _role("D", 5.5, PURPLE),
    "father": _role("s", 7.5, BLUE, "white"),
    "mother": _role("o", 9, VERMILION, "white"),
    "minimum": _role("P", 10, "white", INK, 0.9),
    "best": _role("*", 13, YELLOW),
}

LINES = [
    (BLUE, "--", "s"),
    (VERMILION, "-", "o"),
    (GREEN, "-.", "^"),
    (PURPLE, ":", "D"),
    (ORANGE, (0, (5, 1, 1, 1, 1, 1)), "v"),
    (SKY, (0, (7, 2)), "P"),
    (INK, (0, (1, 1)), "X"),
    ("#777777", (0, (3, 3)), "<"),
]
_METHODS = {"bwo": 0, "mbwo": 1, "abwo": 2, "ga": 3, "bbo": 4, "iwo": 5, "de": 6, "random": 7}
_METHODS |= {"mbwo-gauss": 4, "repaired mbwo": 4, "cma": 5, "cma-es": 5, "random search": 7}


def series_styles(labels: list[str]) -> list[dict[str, Any]]:
    """Return a colour, dash and marker for each label. A method has the same ones everywhere."""
    fixed = [_METHODS.get(str(label).lower()) for label in labels]
    fixed = [None if i in fixed[:place] else i for place, i in enumerate(fixed)]  # one has it first
    # Beside a named method, the other labels take BWO's and MBWO's lines last.
    order = [2, 3, 4, 5, 6, 7, 0, 1] if any(i is not None for i in fixed) else range(8)
    spare = [i for i in order if i not in fixed] + list(range(8, 8 + len(labels)))
    chosen = [spare.pop(0) if i is None else i for i in fixed]
    # After the first eight lines, each colour comes again with another dash and marker.
    lines = [(LINES[i % 8][0], *LINES[(i + i // 8) % 8][1:]) for i in chosen]
    return [dict(zip(("color", "ls", "marker"), line, strict=True)) for line in lines]


def as_text(label: Any) -> str:
    """Return a label that matplotlib will neither read as a formula nor leave out of a legend."""
    text = str(label).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text
