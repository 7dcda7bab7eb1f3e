"""The annealer's loop."""

import numpy as np

from planner.engines.dice import below
from planner.engines.kernels import inlined, kernel
from planner.solving.search.kernel.best import ask_for_more, keep_if_best, most_moves
from planner.solving.search.kernel.booking import carry_out
from planner.solving.search.kernel.prices import reprice
from planner.solving.search.kernel.records import BREACH, MOST_MOVES, NO_LIMIT, PEAK, Aim, Problem, State
from planner.solving.search.kernel.steps import propose
from planner.solving.search.kernel.trial import begin, count_excess, count_moves, erase, first_draft, is_worth_it

_LEAST_STEPS = 48
# How far the energy may rise in a step, in temperatures. Looking it up is quicker than a logarithm.
_ALLOWANCES = -np.log((np.arange(2048) + 0.5) / 2048)


@inlined
def _step(problem: Problem, state: State, aim: Aim, temperature: float) -> bool:
    begin(state)
    if propose(problem, state, aim):
        if is_worth_it(problem, state, aim, temperature * _ALLOWANCES[below(state.random, len(_ALLOWANCES))]):
            carry_out(problem, state)
            return True
        if aim.is_coupled:
            count_moves(problem, state, -1)
    erase(problem, state)
    return False


@inlined
def _may_be_best(problem: Problem, state: State, aim: Aim) -> bool:
    """A plan that holds may last only a moment, so it cannot wait for the next survey."""
    own = state.spots[first_draft(problem)].configuration
    first, end = (0, problem.configurations) if aim.is_coupled else (own, own + 1)
    for configuration in range(first, end):
        if state.troubles[configuration]:
            return False
    if problem.opens_stations and count_excess(state, aim, 0, 0, 0):
        return False
    if aim.is_coupled and state.wanted[MOST_MOVES] < NO_LIMIT and most_moves(problem, state) > state.wanted[MOST_MOVES]:
        return False
    if state.best[own, BREACH] or state.best[own, PEAK] > state.tally[0].target:
        return True
    if aim.sheds >= 0 and state.best[own, aim.sheds] > state.wanted[aim.sheds]:
        return True
    return aim.watches >= 0 and state.counts[aim.watches] < state.best[own, aim.watches]


@kernel
def anneal(problem: Problem, state: State, aim: Aim, steps: int, start: float, end: float) -> None:
    """The stretch of the cooling from `start` to `end`, which lie between 0 and 1. With no steps it only judges."""
    tally, done = state.tally[0], 0
    while True:
        judged = min(tally.active, 1) if aim.is_coupled else tally.active
        for number in range(judged):
            keep_if_best(problem, state, aim, state.active[number])
        ask_for_more(problem, state, aim)
        if done >= steps or not tally.active:
            return
        progress = start + (end - start) * done / steps
        reprice(problem, state, aim, progress)
        temperature = aim.hot * (aim.cold / aim.hot) ** progress
        stretch = max(_LEAST_STEPS, aim.stretch * tally.active * tally.open_places, problem.tasks // 4)
        for _ in range(min(stretch, steps - done)):
            done += 1
            if _step(problem, state, aim, temperature) and _may_be_best(problem, state, aim):
                # The survey's own work counts too, lest a batch of many gains outlast its time.
                done += tally.open_places
                break
