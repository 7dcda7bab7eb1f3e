"""One pass of a beam search, station by station. A pass that drops nothing is a proof."""

from typing import Any, NamedTuple

import numpy as np

from planner.engines.run import Run
from planner.model.precedence import working_order
from planner.solving.instance import Ints, adjacency
from planner.solving.stations.bounds import Measure
from planner.solving.stations.graph import TaskGraph

_MOST_BYTES = 350 * 2**20


class Pass(NamedTuple):
    stations: Ints | None
    is_complete: bool


class BeamSearch:
    """`style` picks a way to order the tasks and to rank partial plans; no one way suits all lines."""

    def __init__(
        self, graph: TaskGraph, cycle: int, measures: list[Measure], kernel: Any, style: int, seed: int
    ) -> None:
        self._kernel, self._count = kernel, graph.count
        random = np.random.default_rng([seed, style])
        share = graph.times / cycle
        urgency = graph.positional_weights / max(1, int(graph.positional_weights.max()))
        noise = random.random(graph.count) * (0.1 if style > 3 else 1e-6)
        self._order = order = np.array(
            working_order(np.argsort(-(share + urgency * (0.1, 1.0)[style % 2] + noise)).tolist(), graph.arcs)
        )
        rank = np.argsort(order)
        packing = max(measures[1:], key=lambda measure: measure.stations)
        packing_counts = packing.stations > measures[0].stations * 0.98
        values = share + (0.02, 0.1, 0.3)[style % 3] * share**2 + (0.02, 0.002)[style // 2 % 2] * urgency * share
        if packing_counts:
            values = values + (0.5, 0.1)[style % 2] * packing.weights / packing.capacity
        self._problem = kernel.Problem(
            graph.times[order],
            int(cycle),
            *adjacency(graph.count, [(rank[before], rank[after]) for before, after in graph.arcs]),
            graph.dominates[np.ix_(order, order)] if graph.dominates.size else graph.dominates,
            graph.mirrored.first_stations(cycle)[order],
            np.array([measure.weights[order] for measure in measures]),
            np.array([measure.capacity for measure in measures], np.int64),
            values[order],
            random.integers(0, 2**63, graph.count).astype(np.uint64),
        )
        self._scratch = kernel.scratch_for(graph.count, cycle, len(measures))
        self._words = graph.count // 64 + 1

    def run(self, target: int, width: int, run: Run) -> Pass:
        """Look for a plan on at most `target` stations, keeping `width` partial plans per station."""
        kernel = self._kernel
        width = min(width, _MOST_BYTES // (target * (8 * self._words + 4) + 10 * (8 * self._words + 20)))
        most_loads = min(8 + 2 * width, 20_000) if width > 1000 else 6 + int(4 * width**0.5)
        everything = np.frombuffer((2**self._count - 1).to_bytes(8 * self._words, "little"), np.uint64)
        beam = kernel.children_for(1, self._words)
        beam.states[:], beam.values[:], beam.keys[:] = 0, 0, 0
        out = kernel.children_for(4 * width + 4 * most_loads + 2000, self._words)
        history, is_complete = [], True
        for station in range(target):
            parent = out.tally[0] = 0
            # A thin beam can afford to look harder at each of its plans.
            loads = (
                most_loads if (not is_complete and len(beam.keys) < width // 8) or is_complete else min(most_loads, 40)
            )
            while parent < len(beam.keys):
                if run.over:
                    return Pass(None, False)
                parent = kernel.expand(
                    self._problem, self._scratch, beam, parent, target - station - 1, out, loads, 100 * loads
                )
                if parent == len(beam.keys) or out.tally[0] + 2 * loads > len(out.keys):
                    _keep_best(out, width)
            is_complete &= not out.tally[1]
            beam = kernel.Children(*(array[: out.tally[0]].copy() for array in out[:4]), out.tally)
            if not len(beam.keys):
                break
            history.append((beam.states, beam.parents))
            finished = np.flatnonzero((beam.states == everything).all(axis=1))
            if len(finished):
                return Pass(self._trace(history, int(finished[0])), is_complete)
        return Pass(None, is_complete)

    def _trace(self, history: list[tuple[np.ndarray, np.ndarray]], index: int) -> Ints:
        stations = np.zeros(self._count, np.int64)
        for station in range(len(history) - 1, -1, -1):
            states, parents = history[station]
            assigned = np.unpackbits(states[index].view(np.uint8), bitorder="little")[: self._count]
            stations[self._order[assigned == 1]] = station
            index = parents[index]
        return stations


def _keep_best(out: Any, width: int) -> None:
    """Drop repeats, then all but the most valuable, and mark the pass as incomplete if any of those had to go."""
    kept = np.argsort(out.keys[: out.tally[0]])
    twins = np.flatnonzero(out.keys[kept[1:]] == out.keys[kept[:-1]])
    kept = np.delete(kept, twins[(out.states[kept[twins]] == out.states[kept[twins + 1]]).all(axis=1)])
    if len(kept) > width:
        kept = kept[np.argpartition(-out.values[kept], width)[:width]]
        out.tally[1] = 1
    for array in out[:4]:
        array[: len(kept)] = array[kept]
    out.tally[0] = len(kept)
