"""Accepts or drops steps, and keeps the undominated layouts."""

import numpy as np

from planner.engines.dice import accepts, below
from planner.engines.kernels import inlined, kernel
from planner.studies.modular.kernel.energy import energy_of, place_of, recount, switch, use_gene
from planner.studies.modular.kernel.records import (
    ARCHIVE_SIZE,
    ARCHIVED,
    COST,
    FAULTS,
    IDLE,
    WASTE,
    WORK,
    Problem,
    State,
)
from planner.studies.modular.kernel.steps import any_option, option_at, rearrange


@inlined
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _archive(state: State) -> None:
    total, work, waste = state.tally[COST] + state.tally[IDLE], state.tally[WORK], state.tally[WASTE]
    values, count = state.archive_values, state.tally[ARCHIVED]
    for row in range(count):
        if values[row, 0] <= total and (
            values[row, 2] == 0 or (waste > 0 and float(values[row, 1]) * waste >= float(work) * values[row, 2])
        ):
            return
    for row in range(count - 1, -1, -1):
        if (
            values[row, 0] >= total
            and float(values[row, 1]) * waste <= float(work) * values[row, 2]
            and (values[row, 2] > 0 or waste == 0)
        ):
            count -= 1
            _copy(state.archive[count], state.archive[row])
            _copy(values[count], values[row])
    if count < ARCHIVE_SIZE:
        _copy(state.genes, state.archive[count])
        values[count, 0], values[count, 1], values[count, 2] = total, work, waste
        count += 1
    state.tally[ARCHIVED] = count


@kernel
def anneal(
    problem: Problem,
    state: State,
    steps: int,
    temperature: float,
    time_weight: float,
    waste_weight: float,
    floor: float,
) -> float:
    """`floor` is the least that a fault costs. Returns the mean energy."""
    tasks, rearranges = len(problem.space), problem.moves_stations or problem.moves_configurations
    recount(problem, state)
    energy = summed = 0.0
    for step in range(steps):
        if step % 256 == 0:
            state.price[0] = min(max(floor, state.price[0] * (1.002 if state.tally[FAULTS] else 0.99)), 1000 * floor)
            energy = energy_of(problem, state, time_weight, waste_weight)
        kind, task, other = below(state.random, 16), below(state.random, tasks), below(state.random, tasks)
        use, other_use = state.genes[use_gene(problem, task)], state.genes[use_gene(problem, other)]
        is_rearranged, is_pair = rearranges and kind < 2, kind >= 12 and task != other
        before = (state.tally[COST], state.tally[WORK], state.tally[FAULTS])
        if is_rearranged:
            _copy(state.genes, state.saved)
            _copy(state.loads, state.saved_loads)
            rearrange(problem, state, time_weight)
            recount(problem, state)
        else:
            place = place_of(problem, state, task)
            switch(
                problem,
                state,
                task,
                option_at(problem, state, task, place_of(problem, state, other))
                if is_pair
                else any_option(problem, state, task),
            )
            if is_pair:
                switch(problem, state, other, option_at(problem, state, other, place))
        proposed = energy_of(problem, state, time_weight, waste_weight)
        if not state.tally[FAULTS] and proposed != energy and proposed < energy + 8 * temperature:
            _archive(state)
        if accepts(state.random, proposed - energy, temperature):
            energy = proposed
        elif is_rearranged:
            _copy(state.saved, state.genes)
            _copy(state.saved_loads, state.loads)
            state.tally[COST], state.tally[WORK], state.tally[FAULTS] = before
        else:
            if is_pair:
                switch(problem, state, other, other_use)
            switch(problem, state, task, use)
        summed += energy
    return summed / max(1, steps)
