"""Coolings of the modular annealer at several balances of total time and efficiency."""

import os
from itertools import cycle
from typing import Any

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import adjacency
from planner.studies.modular.archive import Archive
from planner.studies.modular.data import Freedom, Layout, Modular

KERNEL = "planner.studies.modular.kernel"
# How much a minute of idle or handling time counts beside a minute of total time.
_BALANCES = {"time": (0.0,), "efficiency": (8.0, 40.0, 3.0), "front": (0.0, 1.0, 0.0, 8.0, 0.0, 3.0, 0.0, 40.0)}
_STEPS_PER_BATCH = 10_000
T = dict(hot=0.5, cold=0.04, floor=0.15, rounds=8) | eval(os.environ.get("TUNE", "{}"))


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
            *adjacency(count, np.argwhere(self._options).tolist()),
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

    def search(self, run: Run, offset: int) -> None:
        """Coolings from scratch, short ones first so that a front shows early; then gentle ones from the front's own layouts."""
        balances = _BALANCES[self._data.settings.objective]
        ladder = cycle(np.roll(balances, -offset).tolist())
        longest = min(run.remaining / T["rounds"], len(self._state.genes) ** 2 / 1000)
        for balance in balances[:2]:
            self._cool(self._random_layout(), balance, 1.0, run.part(longest / 10))
        exploring = run.part(min(run.remaining * 0.75, longest * 24))
        while not exploring.over:
            self._cool(self._random_layout(), next(ladder), 1.0, exploring.part(longest))
        refining = run.part(longest * 8)
        while not refining.over:
            balance = next(ladder) * self._random.uniform(0.3, 1.5)
            start = self._archive.best_for(balance)
            self._cool(start or self._random_layout(), balance, self._random.uniform(0.3, 0.7) if start else 1.0, refining.part(longest / 6))

    def _random_layout(self) -> Layout:
        data, random = self._data, self._random
        homes = random.permutation(len(data.configurations)) % data.stations if self._freedom.configurations else data.today
        order = random.permutation(data.stations) if self._freedom.stations else np.arange(data.stations)
        return Layout(order, homes, (self._options * random.random(self._options.shape)).argmax(axis=1))

    def _cool(self, start: Layout, balance: float, heat: float, run: Run) -> None:
        state, stations = self._state, self._data.stations
        state.genes[:] = np.concatenate([start.order, np.argsort(start.order)[start.homes], start.uses])
        state.price[0] = self._unit * (T["floor"] if heat == 1 else 1)
        state.tally[self._kernel.ARCHIVED] = 0
        time_weight = 1 / (1 + balance / 2)
        waste_weight = balance * time_weight * self._unit * len(self._data.tasks) * 0.8
        while not run.over:
            temperature = self._unit * T["cold"] * (T["hot"] / T["cold"]) ** (heat * run.remaining / run.seconds)
            self._kernel.anneal(self._problem, state, _STEPS_PER_BATCH // 4, temperature, time_weight, waste_weight, self._unit * T["floor"])
        for row in range(state.tally[self._kernel.ARCHIVED]):
            order, places, uses = np.split(state.archive[row].copy(), [stations, stations + len(start.homes)])
            self._archive.add(*state.archive_values[row].tolist(), Layout(order, order[places], uses))
        self._archive.publish()
