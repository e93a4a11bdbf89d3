"""The checks, hints and solutions of lesson 05."""

import inspect
from itertools import combinations
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach import benchmarks, operators as op
from bwo_teach.exercises import passes
from bwo_teach.exercises.authoring import (
    MAXIMIZING,
    POSSIBLE_CAUSE,
    Answer,
    Code,
    Mistake,
    Number,
    Trial,
    agree,
    same_numbers,
)


def _shifted_sphere(dim: int) -> Any:
    return benchmarks.get("sphere", dim).shifted(rng=0)


def _rows_of(points: ndarray, among: ndarray) -> ndarray:
    """Return the row at which each point is found, or -1."""
    same = np.isclose(points[:, None], among).all(axis=2)
    return np.where(same.any(axis=1), same.argmax(axis=1), -1)


def my_families(parents: ndarray, brood: int, rng: Generator) -> ndarray:
    mothers, fathers = op.pair_up(len(parents), rng)
    broods = op.procreate(parents[mothers], parents[fathers], brood, rng)
    return np.concatenate([parents[mothers][:, None], broods], axis=1)


def check_families(answer: Answer) -> None:
    pairings = set()
    for seed, (n, brood, dim) in enumerate([(4, 2, 2), (2, 4, 3), (6, 10, 5)] + [(8, 2, 3)] * 6):
        parents = np.random.default_rng(n).uniform(-5, 5, (n, dim)).round(3)
        trial = Trial(answer, parents=parents, brood=brood, rng=seed)
        families = trial.array(
            (n // 2, 1 + brood, dim),
            "for each pair, first the mother (the fitter parent), and then her children",
        )
        trial.refuse(
            not isinstance(trial.answer, ndarray),
            "The result is not a NumPy array, but the next phase needs one. Use np.array(...).",
        )
        trial.uses_rng()
        mothers, children = _rows_of(families[:, 0], parents), families[:, 1:]
        trial.refuse(
            (mothers < 0).any(),
            "The first row of a family is not one of the parents. Each family must begin with "
            "its mother (the fitter parent).",
        )
        # The children have the same mean as their two parents, which identifies the father.
        fathers = _rows_of(2 * children.mean(axis=1) - families[:, 0], parents)
        trial.refuse(
            (fathers < 0).any(),
            "The rows after a mother are not the children that Eq. 1 gives for that mother and "
            f"one of the parents. {POSSIBLE_CAUSE} the mothers and the broods (the offspring of "
            "each pair) are in different orders.",
        )
        trial.refuse(
            len({*mothers, *fathers}) < n,
            "A parent mates twice, or does not mate at all. Each parent must mate exactly once.",
        )
        trial.refuse(
            (mothers > fathers).any(),
            "A family begins with its father (the less fit parent). Each family must begin with "
            "its mother (the fitter parent).",
        )
        pairings.add(frozenset(zip(mothers, fathers, strict=True)))
    trial.refuse(
        len(pairings) <= 4,
        "The pairs are the same, or almost the same, for every seed. Use op.pair_up, which pairs "
        "the parents at random.",
    )


def my_survivors(families: ndarray, f: Any, cr: float) -> ndarray:
    fitness = np.array([f(family) for family in families])
    return families[op.cannibalize(fitness, cr)]


def check_survivors(answer: Answer) -> None:
    for pairs, brood, dim, cr in [(2, 2, 2, 0.44), (1, 4, 3, 0.7), (3, 10, 2, 0.44), (4, 6, 5, 0)]:
        families = np.random.default_rng(pairs).uniform(-5, 5, (pairs, 1 + brood, dim)).round(2)
        trial = Trial(answer, families=families, f=(f := _shifted_sphere(dim)), cr=cr)
        right = my_survivors(families, f, cr)
        given = trial.array(
            right.shape, "one table that contains the best k + 1 members of every family"
        )
        trial.refuse(
            not same_numbers(np.unique(given, axis=0), np.unique(right, axis=0)),
            "The returned spiders are not the best k + 1 members of each family. Give "
            "op.cannibalize one row of fitness values for each family, and keep the spiders for "
            "which the mask is True.",
        )


def my_mutants(parents: ndarray, f: Any, count: int, rng: Generator) -> ndarray:
    low, high = np.transpose(f.bounds)
    chosen = rng.permutation(len(parents))[:count]
    return op.swap(parents[chosen], low, high, rng)


def check_mutants(answer: Answer) -> None:
    chosen: list[int] = []
    for seed, count in enumerate([2, 0, 6, 1] + [3] * 30):
        parents = np.random.default_rng(0).uniform(-5, 5, (6, 3)).round(2)
        trial = Trial(answer, parents=parents, f=_shifted_sphere(3), count=count, rng=seed)
        mutants = trial.array((count, 3), "a row for each mutant, and zero rows when `count` is 0")
        if count > 0:
            trial.uses_rng()
            originals = _rows_of(np.sort(mutants), np.sort(parents))
            swapped = (originals >= 0).all() and ((mutants != parents[originals]).sum(1) == 2).all()
            trial.refuse(
                not swapped,
                "A mutant is not a copy of a parent with exactly two coordinates swapped.",
            )
            trial.refuse(
                len(set(originals)) < count,
                "Two mutants were made from the same parent. Choose `count` different parents.",
            )
            chosen += list(originals) * (count == 3)
    trial.refuse(
        len(set(chosen)) < 6,
        f"With 30 seeds, only {len(set(chosen))} of the 6 parents were ever mutated. Choose the "
        "parents at random.",
    )


def my_next(pool: ndarray, reserve: ndarray, f: Any, n: int) -> ndarray:
    if len(pool) < n:
        pool = np.vstack([pool, reserve])[:n]
    return pool[op.select(f(pool), n)]


def check_next(answer: Answer) -> None:
    def best(points: ndarray, f: Any, n: int) -> ndarray:
        return points[op.select(f(points), n)]

    cases, rng, f = [], np.random.default_rng(0), _shifted_sphere(2)
    for size, spare, n in [(5, 2, 3), (3, 3, 5), (4, 0, 4), (21, 12, 30), (40, 12, 30), (6, 4, 6)]:
        pool, reserve = (rng.uniform(-5, 5, (rows, 2)).round(2) for rows in (size, 3 * spare))
        cases.append({"pool": pool, "reserve": best(reserve, f, spare), "f": f, "n": n})
    agree(
        answer,
        my_next,
        cases,
        "If the pool has fewer than n spiders, fill the pool up to n with the first rows of "
        "`reserve`. Then return the best n spiders of the pool, with the best first.",
        short=(
            lambda p, r, f, n: best(p, f, n),
            "your function does not use `reserve` when the pool has fewer than n spiders.",
        ),
        always=(
            lambda p, r, f, n: best(np.vstack([p, r]), f, n),
            "your function lets the whole reserve compete with the pool. Take only as many rows "
            "of `reserve` as the pool needs to reach n.",
        ),
        negative=(
            lambda p, r, f, n: best(np.vstack([p, r[: n - len(p)]]), f, n),
            "your function uses reserve[: n - len(pool)] even when the pool is large. The end of "
            "that slice is then negative, so the slice need not be empty. Use `reserve` only if "
            "len(pool) < n.",
        ),
        highest=(lambda p, r, f, n: my_next(p, r, lambda x: -f(x), n), MAXIMIZING),
    )


def my_generation(
    spiders: ndarray, f: Any, brood: int, pc: float, pm: float, cr: float, rng: Generator
) -> ndarray:
    n = len(spiders)
    low, high = np.transpose(f.bounds)

    n_maters = op.count_maters(n, pc)  # parent selection
    mothers, fathers = op.pair_up(n_maters, rng)

    broods = op.procreate(spiders[mothers], spiders[fathers], brood, rng)  # crossover

    pool = []
    for mother, children in zip(spiders[mothers], broods, strict=True):  # brood selection
        family = np.vstack([mother, children])
        lives = op.cannibalize(f(family)[None], cr)[0]
        pool.extend(family[lives])

    chosen = rng.permutation(n_maters)[: round(pm * n)]  # mutation
    pool.extend(op.swap(spiders[chosen], low, high, rng))

    living = np.array(pool)  # replacement
    if len(living) < n:
        living = np.vstack([living, spiders[n_maters:]])[:n]
    return living[op.select(f(living), n)]


class _RecordingFunction:
    """a function with many local optima, and with the attribute f.bounds"""

    def __init__(self, dim: int) -> None:
        self.dim, self.bounds, self.seen = dim, [(-5.0, 5.0)] * dim, list[ndarray]()

    def __call__(self, x: Any) -> Any:
        x = np.asarray(x, dtype=float)
        if x.ndim not in (1, 2) or x.shape[-1] != self.dim:
            raise ValueError(
                f"f takes one point or a table of points, but received shape {x.shape}."
            )
        self.seen.extend(x.reshape(-1, self.dim).copy())
        return np.sin(x @ np.arange(3.0, 3 + self.dim))

    def __deepcopy__(self, memo: Any) -> "_RecordingFunction":
        return self


def check_generation(answer: Answer) -> None:
    """Reconstruct each phase from the points that were evaluated or returned."""
    choices = []
    settings = [
        (10, 4, 0.6, 0.4, 0.5),
        (12, 6, 0.5, 0.3, 0.44),
        (8, 2, 1.0, 0.53, 0.2),
        (10, 10, 0.4, 0.1, 0.8),
        (12, 10, 0.6, 0, 0.44),
        (12, 2, 0.6, 0.1, 0.44),
    ]
    for seed in range(30):
        n, brood, pc, pm, cr = settings[seed % 6]
        f = _RecordingFunction(4 + seed // 6 % 2)
        spiders = np.random.default_rng(100 + seed).uniform(-5, 5, (n, f.dim))
        spiders = spiders[f(spiders).argsort()]
        rates: dict[str, Any] = {"brood": brood, "pc": pc, "pm": pm, "cr": cr}
        trial = Trial(answer, spiders=spiders, f=f, **rates, rng=seed)
        result = trial.array(
            (n, f.dim),
            "in the replacement phase, keep the best n of the survivors and the mutants, and "
            "fill any gap with spiders that did not mate",
        )
        new = np.unique(np.vstack([*f.seen, result]), axis=0)
        new = new[~(new[:, None] == spiders).all(axis=2).any(axis=1)]
        trial.uses_rng()
        try:
            choices.append(_phases(spiders, new, result, f, **rates))
        except Mistake as mistake:
            shown = ", ".join(f"{name} = {value}" for name, value in rates.items())
            raise Mistake(
                mistake.diagnosis, f"{n} spiders in {f.dim} dimensions, {shown}"
            ) from None
    if len({pairs for pairs, _ in choices[::6]}) == 1:
        raise Mistake("In the parent selection phase: the pairs are the same for every seed.")
    if len({originals for _, originals in choices[::6]}) == 1:
        raise Mistake("In the mutation phase: the same parents are mutated for every seed.")


_PHASES = {
    "my_families": "families",
    "my_survivors": "family_survivors",
    "my_mutants": "mutants",
    "my_next": "next_population",
}


def check_whole_generation(answer: Answer) -> None:
    """If the generation fails, first look for the fault in the four functions that it calls."""
    try:
        check_generation(answer)
    except Mistake:
        called = inspect.getclosurevars(answer).globals if inspect.isfunction(answer) else {}
        for name, exercise in _PHASES.items():
            if name in called and not passes(exercise, called[name]):
                raise Mistake(
                    f"Your generation calls {name}, which does not pass its own check yet. "
                    f"Finish {name} first, and then check the generation again."
                ) from None
        raise


def _require(holds: Any, phase: str, fault: str) -> None:
    if not holds:
        raise Mistake(f"In the {phase} phase: {fault}")


def _phases(
    spiders: ndarray,
    new: ndarray,
    result: ndarray,
    f: _RecordingFunction,
    brood: int,
    pc: float,
    pm: float,
    cr: float,
) -> tuple[Any, Any]:
    n, n_maters = len(spiders), op.count_maters(len(spiders), pc)
    same_values = np.isclose(np.sort(new)[:, None], np.sort(spiders)).all(axis=2)
    mutants, others = new[same_values.any(axis=1)], new[~same_values.any(axis=1)]
    originals = same_values.nonzero()[1]
    sums = others[:, None] + others  # in Eq. 1, two children have the same sum as their parents
    is_child = {
        pair: np.isclose(sums, spiders[list(pair)].sum(axis=0)).all(axis=2).any(axis=1)
        for pair in combinations(range(n), 2)
    }
    broods = {pair: others[rows] for pair, rows in is_child.items() if rows.any()}

    in_order = (np.diff(f(result)) >= 0).all()
    _require(
        in_order,
        "replacement",
        "the new population is not sorted by fitness. op.select chooses the best rows, and puts "
        "them in order.",
    )
    _require(
        broods,
        "crossover",
        "f never evaluated two children that Eq. 1 could have made from two of the spiders.",
    )
    parents = sorted(row for pair in broods for row in pair)
    _require(
        parents == list(range(n_maters)),
        "parent selection",
        f"the parents of the evaluated children were the rows {parents}. Each of the rows 0 to "
        f"{n_maters - 1} must mate exactly once.",
    )
    sizes = [len(children) for children in broods.values()]
    size = max(sizes, key=lambda size: abs(size - brood))
    _require(
        size == brood,
        "crossover",
        f"f evaluated {size} children of one pair, but the brood size (the number of offspring "
        f"per pair) is {brood}.",
    )
    _require(
        len(others) == brood * len(broods),
        "mutation",
        "a new point is neither a child from Eq. 1 nor a copy of an old spider with swapped "
        "coordinates.",
    )
    _require(
        len(mutants) == round(pm * n),
        "mutation",
        f"f evaluated {len(mutants)} different mutants, but round(pm * n) is {round(pm * n)}.",
    )
    _require(
        (originals < n_maters).all(),
        "mutation",
        "a mutant was made from a spider that did not mate. Choose only among the parents.",
    )
    _require(
        len(set(originals)) == len(originals),
        "mutation",
        "two mutants were made from the same parent. Choose different parents.",
    )

    def kept(points: ndarray) -> ndarray:
        return (points[:, None] == result).all(axis=2).any(axis=1)

    family = np.array([[spiders[mother], *children] for (mother, _), children in broods.items()])
    lives = op.cannibalize(np.array([f(members) for members in family]), cr)
    gap = max(0, n - lives.sum() - len(mutants))
    _require(
        not kept(spiders[n_maters + gap :]).any(),
        "replacement",
        "the new population contains a spider that did not mate, and that was not needed. The "
        "best of those spiders are used only when the pool has fewer than n members.",
    )
    _require(
        not kept(spiders[[father for _, father in broods]]).any(),
        "brood selection or replacement",
        "the new population contains a father (the less fit parent of a pair). Only the "
        "survivors of each family and the mutants enter the pool.",
    )
    _require(
        not kept(family[~lives]).any(),
        "brood selection",
        "the new population contains a spider that was not among the best k + 1 members of its "
        "family.",
    )
    _require(
        len(np.unique(result, axis=0)) == n,
        "replacement",
        "the new population contains the same spider twice.",
    )
    pool = np.vstack([family[lives], mutants, spiders[n_maters : n_maters + gap]])
    best = pool[op.select(f(pool), n)]
    lost = best[~kept(best)]
    only_mothers = (lost[:, None] == spiders).all(axis=2).any(axis=1).all()
    _require(
        len(lost) == 0 or not only_mothers,
        "brood selection",
        "a mother (the fitter parent of a pair) is missing from the new population, although she "
        "was among the best k + 1 members of her family.",
    )
    _require(
        len(lost) == 0,
        "replacement",
        "the new population is not the best n of the survivors and the mutants.",
    )
    return frozenset(broods), frozenset(originals)


EXERCISES = [
    Code(
        "families",
        my_families,
        check_families,
        [
            "There are three steps: pair the parents, make the children, and put each mother in "
            "front of her children.",
            "op.pair_up returns row numbers, but op.procreate takes the spiders themselves. "
            "parents[mothers] gives the spiders in the rows `mothers`.",
            "For one pair, the family is np.vstack([mother, children]). Collect the families in "
            "a list, and convert the list with np.array.",
        ],
    ),
    Code(
        "family_survivors",
        my_survivors,
        check_survivors,
        [
            "op.cannibalize needs a table of fitness values, with one row for each family. How "
            "can you build that table with f?",
            "f takes one table of points, so np.array([f(family) for family in families]) is the "
            "table of fitness values.",
            "A mask of shape (pairs, 1 + brood) can index `families` directly.",
        ],
    ),
    Code(
        "mutants",
        my_mutants,
        check_mutants,
        [
            "There are two steps: choose the rows of the parents, and then pass those parents to "
            "op.swap.",
            "rng.permutation(len(parents))[:count] gives `count` different row numbers, chosen "
            "at random.",
            "op.swap also takes the bounds: low, high = np.transpose(f.bounds).",
        ],
    ),
    Code(
        "next_population",
        my_next,
        check_next,
        [
            "There are two steps: make sure that the pool has at least n spiders, and then keep "
            "the best n.",
            "If len(pool) < n, stack the first n - len(pool) rows of `reserve` under the pool.",
            "op.select(f(pool), n) returns row numbers. Use the row numbers to index the pool.",
        ],
    ),
    Number(
        "generation_cost",
        340,
        [
            "Which points of a generation are new? The fitness values of the parents are already "
            "known.",
            "The new points are the children and the mutants. There are Pc * N / 2 pairs, each "
            "pair has D children, and there are Pm * N mutants.",
        ],
        "30 pairs * 10 children + 40 mutants = 340 evaluations, which is 3.4 times the "
        "population size.",
        wrong={
            300: "you counted only the children. Mutants are evaluated too.",
            640: "you counted 10 children for each parent. The 60 parents form 30 pairs, and "
            "each pair has 10 children.",
            100: "you gave the population size. A generation evaluates many more points than it "
            "keeps.",
            324: "you applied Pm to the 60 parents. Pm is a fraction of the whole population.",
            440: "you also counted the 100 old spiders. Their fitness values are already known.",
        },
    ),
    Code(
        "whole_generation",
        my_generation,
        check_whole_generation,
        [
            "Call your four functions in the order of the phases. Which earlier results does "
            "each function need?",
            "op.count_maters(n, pc) gives n_maters. The parents are spiders[:n_maters], and the "
            "reserve is spiders[n_maters:].",
            "The pool is np.vstack([survivors, mutants]).",
        ],
    ),
]
