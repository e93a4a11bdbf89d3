"""The limit on a search's memory. Sizes are counted in numbers of 8 bytes."""

import numpy as np

from .budget import Budget

LIMIT = 2**30 // 8  # 1 GiB for one search: half of what Binder allows a session
HISTORY_ROW = 24  # a row of the history, and its copies while the table is made


def check_memory(numbers: float, size: str, fix: str) -> None:
    """Refuse a job that would hold so many numbers that it passes the limit."""
    if numbers > LIMIT:
        raise ValueError(
            f"{size} would need about {8 * numbers / 2**30:,.1f} GiB of memory, "
            f"and the limit is {8 * LIMIT / 2**30:g} GiB. {fix}"
        )


def recorded(points: int, dim: int) -> int:
    """Return the size of the record of a generation that involves so many points."""
    return points * (dim + 2) + 200


def check_size(
    batches: tuple[int, int], n: int, dim: int, budget: Budget | None, record: bool
) -> None:
    """Refuse a search that would not fit. Give no budget for a search that may end early."""
    start, batch = batches
    size = f"population_size={n} in {dim} dimensions"
    working = 6 * (max(start, batch) + n) * (dim + 1)  # a batch, and its passing copies
    check_memory(working, size, "Lower population_size, or the method's brood.")
    if budget is None:
        return

    # A typical generation evaluates over half of the largest batch.
    length = 2 * (budget.max_evals or np.inf) / batch
    if budget.max_iter is not None:
        length = min(length, budget.max_iter)
    kept, fix = HISTORY_ROW, "Lower max_iter or max_evals."
    if record:
        kept += recorded(batch + n, dim)
        fix = "Lower max_iter or max_evals, or leave out record=True."
    check_memory(working + length * kept, f"{size} for {length:,.0f} generations", fix)


def warm_allocator(numbers: int) -> None:
    """Keep batches of this many numbers from being handed back to the system each generation.

    Linux's allocator keeps up to twice the largest block (under 32 MiB) that was ever freed.
    Freeing one untouched block now saves a third of a 30-D run's time. Elsewhere it is harmless.
    """
    np.empty(min(4 * numbers, 4_000_000))
