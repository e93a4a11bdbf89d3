"""Each operator against a case worked by hand."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bwo_teach import operators as op


class Scripted:
    """Stands in for a generator, and returns the numbers that it was given."""

    def __init__(self, numbers):
        self.numbers = np.array(numbers)

    def random(self, shape):
        return self.numbers.reshape(shape)

    def permutation(self, n):
        return self.numbers


def array(*rows):
    return np.array(rows, dtype=float)


def test_initialize():
    spiders = op.initialize(2, array(-5, 10), array(5, 30), Scripted([0, 0.5, 0.25, 0.75]))
    assert_array_equal(spiders, [[-5, 20], [-2.5, 25]])


def test_opposite():
    assert_array_equal(op.opposite(array([2, 10]), array(-5, 10), array(10, 60)), [[3, 60]])


@pytest.mark.parametrize(
    "n, pc, maters", [(100, 0.6, 60), (100, 0.83, 84), (6, 0.6, 4), (4, 0, 2), (7, 1, 6)]
)
def test_count_maters(n, pc, maters):
    assert op.count_maters(n, pc) == maters


def test_pair_up_makes_the_fitter_the_mother():
    assert_array_equal(op.pair_up(4, Scripted([3, 0, 1, 2])), [[1, 0], [3, 2]])


def test_procreate_uses_a_vector_alpha():
    children = op.procreate(array([2, 0]), array([10, 4]), 2, Scripted([0.25, 1]))
    assert_array_equal(children, [[[8, 0], [4, 4]]])


def test_fathers():
    fathers, children = array(1, 3, 5), array([2, 3], [2.5, 7], [5, 6])
    assert list(op.save_father(fathers, children)) == [True, False, False]
    assert list(op.eat_father(fathers, children)) == [False, False, False]


@pytest.mark.parametrize(
    "family, cr, living",
    [
        ([3, 9, 1, 8, 6], 0.44, [0, 2, 4]),
        ([7, 9, 1, 2, 6], 0.44, [2, 3, 4]),  # three children beat the mother
        ([7, 9, 1, 2, 6], 0, [2, 3]),
        ([7, 9, 1, 2, 6], 1, [0, 1, 2, 3, 4]),
        ([4, 4, 4], 0.44, [0, 1]),  # a tie does not beat her
    ],
)
def test_cannibalize(family, cr, living):
    assert list(np.flatnonzero(op.cannibalize(array(family), cr))) == living


@pytest.mark.parametrize(
    "spider, low, high, mutant",
    [
        ([0.1, 0.7], [-3, -3], [9, 9], [0.7, 0.1]),
        ([230, 20], [150, 10], [250, 60], [170, 50]),
        ([1, 5, 2], [0, 5, 0], [4, 5, 4], [2, 5, 1]),
        ([5, 6], [5, 6], [5, 6], [5, 6]),
    ],
)
def test_swap(spider, low, high, mutant):
    got = op.swap(array(*[spider] * 9), array(*low), array(*high), np.random.default_rng(0))
    assert_allclose(got, [mutant] * 9, rtol=0 if low[0] == low[1] else 1e-14)


def test_swap_redraws_a_lone_free_variable():
    assert_array_equal(
        op.swap(array([1, 5]), array(0, 5), array(4, 5), Scripted([0.75, 0.3])), [[3, 5]]
    )


def test_gaussian_step_scales_by_the_range_and_clips():
    class Steps:
        def choice(self, free, size):
            return np.array([1, 0])

        def uniform(self, low, high, size):
            return array(-2, -1)

        def standard_normal(self, n):
            return array(-3, 20)

    mutants = op.gaussian_step(array([1, 50], [1, 50]), array(0, 0), array(2, 200), Steps())
    assert_allclose(mutants, [[1, 44], [2, 50]])


def test_select():
    assert list(op.select(array(7, 0.5, math.inf, 0.5, 3), 4)) == [1, 3, 4, 0]


def test_schedules():
    assert_allclose(op.adaptive_rates(1, 500), (0.83, 0.25))
    assert_allclose(op.adaptive_rates(250, 500), (0.79887, 0.28383), atol=1e-5)
    assert_allclose(op.adaptive_rates(500, 500), (0.74539, 0.34197), atol=1e-5)
    assert_allclose(op.printed_rates(500, 500), (0.74539, 0.59197), atol=1e-5)
    assert_allclose(op.linear_rates(125, 500), (0.75, 0.25))


@pytest.mark.parametrize("brood, survivors", [(2, 61), (10, 63), (20, 68), (30, 72)])
def test_the_program_keeps_two_of_each_family_but_the_last(brood, survivors):
    fitness = np.random.default_rng(0).random((30, brood + 1))
    lives = op.cannibalize_matlab(fitness, 0.44)
    assert lives.sum() == survivors and (lives[:-1].sum(axis=1) == 2).all()
    for family, alive in zip(fitness, lives, strict=True):
        assert family[alive].max() < family[~alive].min(initial=np.inf)
