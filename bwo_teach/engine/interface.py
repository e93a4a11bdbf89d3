"""What ``minimize`` asks of a method, of a problem and of an operator."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

from numpy import ndarray
from numpy.random import Generator

from .records import Generation, Population

if TYPE_CHECKING:
    from .objective import Objective

Operator = Callable[..., Any]


@runtime_checkable
class Method(Protocol):
    """A method that makes each population from the one before. Populations are fittest first."""

    def start(self, f: "Objective", n: int, rng: Generator) -> Population:
        """Make the first population, of ``n`` points."""

    def step(self, old: Population, f: "Objective", t: int, T: int, rng: Generator) -> Generation:
        """Make the next population. The share ``t / T`` of the budget is gone."""

    def batch_sizes(self, n: int, dim: int) -> tuple[int, int]:
        """Return the points evaluated at the start, and the most in any one generation."""


@runtime_checkable
class MadeOfOperators(Protocol):
    """A method whose operators a learner can replace, so that they need checking."""

    def with_operators(self, wrap: Callable[[str, Operator], Operator]) -> Method:
        """Return this method with ``wrap(name, operator)`` in each operator's place."""


class State(NamedTuple):
    """What an operator with a parameter named ``state`` can see. Its arrays are read-only.

    Attributes
    ----------
    low, high : ndarray
        The box.
    t, T : int
        The share ``t / T`` of the budget is gone. While the start is made, ``t`` is 0.
    points, fitness : ndarray
        The population when this generation began, fittest first. At the start it has no rows.
    """

    low: ndarray
    high: ndarray
    t: int
    T: int
    points: ndarray
    fitness: ndarray


class BoxedFunction(ABC):
    """A function that brings its own box, takes batches, and draws any noise from ``rng``."""

    name: str
    bounds: list[tuple[float, float]]

    @abstractmethod
    def __call__(self, x: ndarray, rng: Generator | None = None) -> Any:
        """Return the value at each row of ``x``."""
