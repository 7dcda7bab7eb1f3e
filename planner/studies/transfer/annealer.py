"""Takes one machine away at a time, and anneals until the work fits the rest."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from planner.engines import kernels
from planner.engines.run import POLL_SECONDS, Run
from planner.solving.instance import adjacency
from planner.studies.transfer.data import Sequences, Transfer
from planner.studies.transfer.tuning import TUNING

KERNEL = "planner.studies.transfer.kernel"
_NO_MACHINES = -1


class Annealer:
    def __init__(self, data: Transfer, kernel: Any, seed: int) -> None:
        self._data, self._kernel, self._random = data, kernel, np.random.default_rng(seed)
        count, own = len(data.instance.tasks), np.array(data.tasks)
        starts = adjacency(
            len(data.groups), [(index, task) for index, group in enumerate(data.groups) for task in group]
        )[0]
        members, of_task = np.concatenate(data.groups).astype(np.int64), np.zeros(count, np.int64)
        of_task[members] = np.repeat(np.arange(len(data.groups)), np.diff(starts))
        masks = np.array([np.bitwise_and.reduce(data.positions[group]) for group in data.groups], np.int64)
        setups = data.setups[0]
        near = np.zeros((count, min(TUNING.neighbours, len(own))), np.int64)
        for task in data.tasks:
            closeness = np.minimum(setups[task, own], setups[own, task]) + self._random.random(len(own))
            closeness[(data.positions[own] & data.positions[task] == 0) | (own == task)] = np.inf
            near[task] = own[np.argsort(closeness)[: near.shape[1]]]
        self._groups = kernel.Groups(starts, members, of_task, masks, near)
        usual = setups[np.ix_(own[: TUNING.sampled_tasks], own[: TUNING.sampled_tasks])]
        self._unit = max(
            float(usual[usual <= data.horizon].mean()),
            float(data.instance.fastest[0, own].mean()) * TUNING.least_unit_in_tasks,
            TUNING.least_unit_in_ticks,
        )

    def reduce(
        self,
        best: Callable[[], Sequences],
        cycle: Fraction,
        run: Run,
        found: Callable[[Sequences], object],
        enough: int,
    ) -> None:
        """Better the best plan of all threads, which may have too many stations, down to `enough` machines."""
        data = self._data
        self._line = data.arrays(cycle)
        steps = max(TUNING.steps_per_batch, TUNING.steps_per_task * len(data.tasks))
        while not run.over:
            start = best()
            sequences = (
                [tasks for tasks in start if tasks]
                if data.has_alike_stations
                else start + [[]] * (data.stations - len(start))
            )
            machines = np.array(data.machines(sequences, self._line.capacities))
            if np.count_nonzero(machines) <= data.stations and machines.sum() <= enough:
                return
            if data.has_alike_stations and self._random.random() < TUNING.spread_chance:
                sequences, machines = self._spread(sequences, machines)
            self._load(sequences)
            machines, attempt = self._allot(machines, sequences, enough), run.part()
            with attempt.until(lambda start=start: best() is not start):  # type: ignore[misc]
                fitted = self._sequences() if self._fit(machines, steps, attempt) else None
                if fitted is None and steps >= TUNING.steps_before_repacking:
                    fitted = self._repacked(machines, attempt)
            if fitted:
                found(fitted)
            elif best() is start:
                steps *= 2

    def _sequences(self) -> Sequences:
        state = self._state
        return [state.sequences[station, : state.lengths[station]].tolist() for station in np.argsort(state.ranks)]

    def _repacked(self, machines: np.ndarray, run: Run) -> Sequences | None:
        """Annealing goes on while the repacking is compiled."""
        from planner.studies.transfer import repack  # Late, since it loads networkx.

        if not self._data.has_alike_stations or not kernels.compile_aside(repack.KERNEL, run.part(POLL_SECONDS)):
            return None
        kernel = kernels.load(repack.KERNEL, run)
        repacking = repack.Repacking(self._data, self._line, kernel, self._random)
        return repacking.clear_overload(self._sequences(), machines[np.argsort(self._state.ranks)].tolist(), run)

    def _spread(self, sequences: Sequences, machines: np.ndarray) -> tuple[Sequences, np.ndarray]:
        """The same machines on as many stations as are allowed: shorter sequences leave more room to shift tasks."""
        parts = list(zip(sequences, machines.tolist()))
        while len(parts) < self._data.stations:
            index = max(range(len(parts)), key=lambda index: parts[index][1])
            tasks, count = parts[index]
            cuts = [cut for cut in range(1, len(tasks)) if self._can_part(tasks[:cut], tasks[cut:])]
            if count < 2 or not cuts:
                break
            cut = min(cuts, key=lambda cut: abs(cut / len(tasks) - count // 2 / count))
            parts[index : index + 1] = [(tasks[:cut], count // 2), (tasks[cut:], count - count // 2)]
        return [tasks for tasks, _ in parts], np.array([count for _, count in parts])

    def _can_part(self, first: list[int], then: list[int]) -> bool:
        return not set(self._groups.of_task[first].tolist()) & set(self._groups.of_task[then].tolist())

    def _load(self, sequences: Sequences) -> None:
        data, count = self._data, len(sequences)
        self._state = state = self._kernel.state_for(
            count, len(data.instance.tasks), data.instance.max_tasks, int(self._random.integers(2**30))
        )
        state.ranks[:] = np.arange(count)
        for station, tasks in enumerate(sequences):
            state.sequences[station, : len(tasks)], state.lengths[station], state.station_of[tasks] = (
                tasks,
                len(tasks),
                station,
            )

    def _allot(self, machines: np.ndarray, sequences: Sequences, enough: int) -> np.ndarray:
        """Machines come off the stations that would miss them least; far from the bound, several at once."""
        data, capacities = self._data, self._line.capacities
        works = np.array([data.work(tasks, station) if tasks else 0 for station, tasks in enumerate(sequences)])
        noise = 1 + self._random.random(len(machines))
        if np.count_nonzero(machines) > data.stations:
            kept = np.argsort(-works * noise)[: data.stations]
            return np.where(np.isin(np.arange(len(machines)), kept), len(capacities) - 1, 0)
        fewest = -(-len(data.tasks) // data.instance.max_tasks)
        for _ in range(max(1, (machines.sum() - enough) // TUNING.shedding_divisor)):
            overload = (np.maximum(0, works - capacities[np.maximum(machines - 1, 0)]) + 1) * noise
            closable = np.count_nonzero(machines) > fewest + (self._random.random() < TUNING.closing_chance)
            overload[(machines == 1) & (not closable)] *= TUNING.closing_penalty
            overload[machines == 0] = np.inf
            machines[overload.argmin()] -= 1
        return machines

    def _fit(self, machines: np.ndarray, steps: int, run: Run) -> bool:
        state, capacities = self._state, self._line.capacities
        done = 0
        while done < steps and not run.over:
            state.rooms[:] = np.where(machines > 0, capacities[machines], _NO_MACHINES)
            began, batch = run.elapsed, min(TUNING.steps_per_batch, steps // TUNING.least_batches)
            temperature = self._unit * TUNING.hot * (TUNING.cold / TUNING.hot) ** (done / steps)
            if self._kernel.anneal(
                self._line, self._groups, state, batch, temperature, TUNING.least_price, self._data.has_alike_stations
            ):
                return True
            done += batch
            # A cooling must end cold, so one that would outlast the run is shortened.
            batches_left = run.remaining / max(run.elapsed - began, 1e-6) * TUNING.cold_speed
            steps = min(steps, done + int(batch * (batches_left + TUNING.least_batches)))
            self._pass_machine_on(machines)
        return False

    def _pass_machine_on(self, machines: np.ndarray) -> None:
        """From a station that hardly needs its last machine to the most overloaded one."""
        state, capacities = self._state, self._line.capacities
        need = np.where((machines < len(capacities) - 1) & (machines > 0), state.works - capacities[machines], -np.inf)
        loss = np.where(machines > 0, state.works - capacities[np.maximum(machines - 1, 0)], np.inf)
        if np.count_nonzero(machines) < self._data.stations:
            need = np.where(machines == 0, state.works, need)
        if need.max() > max(loss.min(), 0) and need.argmax() != loss.argmin():
            machines[need.argmax()] += 1
            machines[loss.argmin()] -= 1
