"""Every kind of question, under its lesson and the heading that teaches it.

Write a heading as the lesson has it, but without its number. A test checks that it exists, and
that it is not optional.
"""

from . import (
    arrays,
    experiments,
    formulas,
    genetic,
    own_problems,
    spiders,
    strategies,
    swarms,
    trade_offs,
)
from .question import Kind

KINDS: dict[str, dict[str, list[Kind]]] = {
    "00_start_here": {
        "First idea: look everywhere": [spiders.grid_time],
        "Second idea: always go down": [spiders.hill_climber],
    },
    "01_initialization": {
        "One spider": [spiders.place_a_spider],
        "The search space is bigger than it looks": [spiders.regions_visited],
    },
    "02_procreation": {
        "A weight for each variable": [spiders.twins, spiders.possible_child],
        "Parent selection": [spiders.number_of_parents],
    },
    "03_cannibalism": {
        "One family": [spiders.family_survivors],
        "The cost of high selection pressure": [spiders.premature_convergence],
    },
    "04_mutation": {
        "A start in one corner": [spiders.stuck_in_a_corner],
        "Swap mutation": [spiders.reach_of_swaps],
    },
    "05_black_widow": {
        "Six spiders, by hand": [spiders.generation_cost],
        "One run proves little": [spiders.one_run],
    },
    "06_opposition": {
        "Equation 2": [spiders.opposite_point],
        "Opposition-based initialization": [spiders.opposed_start],
        "The paper's Figure 1": [spiders.choose_a_control],
    },
    "07_saving_the_father": {"The rule": [spiders.saved_fathers]},
    "08_adaptive_rates": {"Equations 3 and 4": [spiders.scheduled_rate]},
    "09_reproducing_the_paper": {
        "Table 3, as a picture": [experiments.sample_deviation],
        "How close is close?": [experiments.distance_to_a_paper],
    },
    "10_is_it_really_better": {
        "Was the comparison fair?": [experiments.mean_rank, experiments.unfair_experiment],
        "Does the result depend on the benchmarks?": [experiments.next_benchmark],
    },
    "11_your_own_problem": {
        "Handling constraints": [own_problems.total_violation, own_problems.penalty_weight],
        "The feasibility rules": [own_problems.feasibility_order],
        "Tuning a model": [own_problems.logarithmic_scale],
    },
    "12_your_own_algorithm": {
        "Differential evolution": [own_problems.trial_vector, own_problems.shrinking_steps],
        "Tune on some problems, and test on others": [own_problems.tuning_and_testing],
    },
    "13_genetic_algorithm": {
        "Parent selection": [genetic.roulette_wheel, genetic.tournament],
        "Variation": [genetic.one_point_crossover, genetic.unchanged_by_mutation],
        "The whole GA": [genetic.elitism],
    },
    "14_routes": {
        "Random keys": [genetic.random_keys],
        "Operators for permutations": [genetic.order_crossover, genetic.new_edges],
    },
    "15_benchmarking": {
        "When some runs fail": [experiments.expected_running_time],
        "Many targets at once": [experiments.ecdf_value],
    },
    "16_local_search": {
        "Simulated annealing": [genetic.acceptance],
        "Tabu search": [genetic.tabu_move],
        "Why not simply compute the best plan?": [genetic.np_hard],
        "Real numbers: the one-fifth rule": [genetic.one_fifth_rule],
    },
    "17_several_objectives": {
        "One objective at a time": [trade_offs.reach_of_weighted_sums],
        "How good is a front?": [trade_offs.hypervolume],
        "NSGA-II: the whole front in one run": [
            trade_offs.second_front,
            trade_offs.crowding_distance,
            trade_offs.nsga2_survivors,
        ],
    },
    "18_swarms": {
        "One particle": [swarms.particle_step],
        "A fair test": [swarms.separable_test],
        "Ants": [swarms.ant_choice],
        "The colony learns": [swarms.pheromone_update],
        "Are the ants worth their cost?": [swarms.hidden_work],
    },
    "19_genetic_programming": {
        "A formula is a tree": [formulas.tree_value],
        "Crossover and mutation": [formulas.size_of_a_child],
        "A fair test": [formulas.did_evolution_help],
        "Is a lower error always better?": [formulas.overfitting],
        "A price for each node": [formulas.parsimony],
    },
    "20_evolution_strategies": {
        "Selection and recombination": [strategies.new_mean],
        "Self-adaptation": [strategies.self_adapted_step],
        "Learning the shape": [strategies.rank_mu_update],
    },
    "21_evolving_a_controller": {
        "The cart and its controller": [strategies.controller_force],
        "A noisy fitness": [strategies.cost_of_trials],
        "Luck, and how a population forgets it": [strategies.winners_curse],
    },
    "A_arrays_and_tables": {"Axes": [arrays.shape_after_a_sum], "Sorting": [arrays.sorted_rows]},
    "B_is_it_luck": {
        "An effect size": [experiments.effect_size],
        "A permutation test": [experiments.meaning_of_p],
        "Multiple comparisons": [experiments.family_wise_error, experiments.holm_adjustment],
    },
}
