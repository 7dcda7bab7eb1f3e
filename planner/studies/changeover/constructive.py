"""Tremblet's constructive heuristic, repeated until it stops improving."""

import numpy as np

from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation import evaluate
from planner.solving.instance import adjacency
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.first_plans import spread

KERNEL = "planner.studies.changeover.constructive_kernel"
# The paper prints 0.01 for the chance of taking a common task; its results need the other reading. See the manual.
COMMON_CHANCE = 0.99
_MOST_IDLE_ATTEMPTS, _IDLE_ATTEMPTS_PER_TASK = 500_000, 5_000


def construct(data: Changeover, incumbent: Incumbent, run: Run) -> None:
    kernel, instance = kernels.load(KERNEL, run), data.instance
    if kernel is None:
        return
    arcs = [(p * data.tasks + before, after) for p in range(data.products) for before, after in instance.arcs[p]]
    problem = kernel.Problem(
        np.ascontiguousarray(instance.time),
        instance.space,
        np.array([(cycle, instance.max_tasks, instance.space_limit) for cycle in data.cycles], np.int64),
        np.ascontiguousarray(instance.at(instance.can)).copy(),
        *adjacency(data.products * data.tasks, arcs),
        np.array([[len(leaders) for leaders in graph.leaders] for graph in data.graphs], np.int64),
    )
    random, stations = np.random.default_rng(run.seed), np.zeros((data.products, data.tasks), np.int64)
    idle, patience = 0, min(_MOST_IDLE_ATTEMPTS, _IDLE_ATTEMPTS_PER_TASK * data.tasks)
    while idle < patience and not run.over and not incumbent.is_proven:
        idle += 1
        if not kernel.construct(problem, COMMON_CHANCE, random.random((data.tasks, data.products + 1)), stations):
            continue
        plan = np.array([spread(data, p, own) for p, own in enumerate(stations)])
        order = data.best_order(data.move_matrix(plan))
        # The published steps know nothing of together and apart, so plans that break them are thrown away.
        if data.score(plan, order) < incumbent.score and (
            instance.is_plain or not evaluate(data.line, data.plan(plan, order), data.settings).broken
        ):
            incumbent.offer(plan, order)
            idle = 0
