"""Coolings of the modular annealer at several balances of total time and efficiency."""

from itertools import cycle
from typing import Any

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import adjacency
from planner.studies.modular.archive import Archive
from planner.studies.modular.data import Freedom, Layout, Modular
from planner.studies.modular.tuning import TUNING

KERNEL = "planner.studies.modular.kernel"
# How much a minute of idle or handling time counts beside a minute of total time, for the coolings in turn.
_BALANCES = {"time": (0.0,), "efficiency": (8.0, 40.0, 3.0), "front": (0.0, 4.0, 1.0, 20.0)}


class Annealer:
    def __init__(self, data: Modular, freedom: Freedom, archive: Archive, kernel: Any, seed: int) -> None:
        self._data, self._freedom, self._archive, self._kernel = data, freedom, archive, kernel
        self._random, count = np.random.default_rng(seed), len(data.tasks)
        possible = data.possible(freedom)
        self._options = possible.any(axis=2)
        self._problem = kernel.Problem(
            data.costs,
            data.processing,
            data.handling,
            *adjacency(count, zip(*np.nonzero(self._options))),
            *adjacency(count, data.arcs[:, ::-1].tolist()),
            *adjacency(count, data.arcs.tolist()),
            data.arcs,
            data.rules,
            data.space,
            int(data.instance.space_limit),
            int(data.instance.max_tasks),
            bool(len(data.rules) or data.instance.has_limits),
            *freedom,
        )
        self._state = kernel.state_for(data.stations, len(data.configurations), count, seed)
        self._unit = max(1.0, float(data.processing[possible].mean()))

    def search(self, run: Run, number: int) -> None:
        """A glance so that a front shows early, long coolings from scratch, then gentle ones from the front."""
        balances = _BALANCES[self._data.options.objective]
        longest = self._longest(run)
        self._cool([self._random_layout()], balances[number % len(balances)], 1.0, run.part(min(0.1, longest / 10)))
        exploring = run.part(min(run.remaining * TUNING.exploring_share, longest * 8))
        for balance in cycle(balances):
            if exploring.remaining < longest / 10 or exploring.over:
                break
            # The least total time is the hardest end to reach, so it gets the longest coolings.
            share = 1.0 if not balance or balances[0] else TUNING.side_cooling_share
            self._cool(
                [self._random_layout() for _ in range(TUNING.population)],
                balance * (1 + number % 2),
                1.0,
                exploring.part(longest * share),
            )
        self.refine(run.part(longest * 2), longest)

    def _longest(self, run: Run) -> float:
        return min(run.remaining / 2, len(self._state.genes) ** 2 / TUNING.genes_squared_per_second)

    def refine(self, refining: Run, longest: float | None = None, most_price: float = 1.0) -> None:
        """Gentle coolings from the front. In each, the least that a fault costs is raised by up to `most_price`."""
        longest = longest or self._longest(refining)
        for balance in cycle(_BALANCES[self._data.options.objective]):
            if refining.over:
                break
            start = self._archive.best_for(balance := balance * self._random.uniform(0.2, 2))
            self._cool(
                [start or self._random_layout()],
                balance,
                self._random.uniform(*TUNING.refining_heats) if start else 1.0,
                refining.part(longest * TUNING.refining_share),
                price=most_price ** self._random.random(),
            )

    def _random_layout(self) -> Layout:
        data, random = self._data, self._random
        homes = (
            random.permutation(len(data.configurations)) % data.stations if self._freedom.configurations else data.today
        )
        order = random.permutation(data.stations) if self._freedom.stations else np.arange(data.stations)
        return Layout(order, homes, (self._options * random.random(self._options.shape)).argmax(axis=1))

    def _cool(self, starts: list[Layout], balance: float, heat: float, run: Run, price: float = 1.0) -> None:
        """Several layouts cool together, and at each stage the best takes the place of the worst."""
        state, stations, floor = self._state, self._data.stations, self._unit * TUNING.least_price * price
        population = [
            (np.concatenate([start.order, np.argsort(start.order)[start.homes], start.uses]), floor) for start in starts
        ]
        state.tally[self._kernel.ARCHIVED] = 0
        time_weight = 1 / (1 + balance / 2)
        waste_weight = balance * time_weight * self._unit * len(self._data.tasks) * 0.8
        steps = TUNING.first_steps
        while not run.over:
            began, energies = run.elapsed, []
            temperature = self._unit * TUNING.cold * (TUNING.hot / TUNING.cold) ** (heat * run.remaining / run.seconds)
            for index, (genes, own_price) in enumerate(population):
                state.genes[:], state.price[0] = genes, own_price
                energies.append(
                    0
                    if run.over
                    else self._kernel.anneal(self._problem, state, steps, temperature, time_weight, waste_weight, floor)
                )
                population[index] = (state.genes.copy(), state.price[0])
            if (
                run.elapsed // (run.seconds / TUNING.stages) > began // (run.seconds / TUNING.stages)
                and len(population) > 1
            ):
                population[int(np.argmax(energies))] = population[int(np.argmin(energies))]
            steps = int(
                min(
                    TUNING.most_steps_per_call,
                    max(TUNING.first_steps, steps * run.seconds / TUNING.stages / max(run.elapsed - began, 1e-5)),
                )
            )
        for row in range(state.tally[self._kernel.ARCHIVED]):
            order, places, uses = np.split(
                state.archive[row].copy(), [stations, stations + len(self._data.configurations)]
            )
            total, work, waste = state.archive_values[row].tolist()
            self._archive.add(total, work, waste, Layout(order, order[places], uses))
        self._archive.publish()
