"""Move every control of a lesson. This runs in the lesson's own kernel, after its last cell."""

import gc

import ipywidgets as w

from bwo_teach.viz.controls import Explorer


def sweep(expected):
    explorers = [thing for thing in gc.get_objects() if type(thing) is Explorer]
    assert len(explorers) == expected, f"found {len(explorers)} explorers, not {expected}"
    for explorer in explorers:
        move_controls(explorer)


def ends(control):
    if isinstance(control, w.Dropdown):
        options = [value for _, value in control.options]
        return [options[0], options[-1], *options[1:-1][:4]]
    return [False, True] if isinstance(control, w.Checkbox) else [control.min, control.max]


def move_controls(explorer):
    def shown():
        return explorer.screen.film or explorer.screen.picture

    first = shown()
    for name, control in explorer.controls.items():
        where, default, seen = f"{explorer.draw.__name__}({name})", control.value, {first}
        for value in ends(control):
            if value != default:
                control.value = value
                seen.add(shown())
        control.value = default
        assert not explorer.screen.problem, f"{where}: {explorer.screen.problem}"
        assert len(seen) > 1, f"{where} does not change the picture"
        assert shown() == first, f"{where} no longer shows its own data"
