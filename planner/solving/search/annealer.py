"""One thread's hold on the compiled search: it loads a plan, cools it in short batches, and reads the best.

Import it only once `kernels.load` has given the kernel.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, get_type_hints

import numpy as np

from planner.engines.dice import dice
from planner.engines.run import Run
from planner.solving.instance import Flags, Ints
from planner.solving.search import kernel
from planner.solving.search.kernel.records import BREACH, NO_LIMIT, NONE, TOTAL_MOVES, Aim, Problem

# Stop is heard between batches of steps.
_BATCH_SECONDS = 0.015
_LEAST_BATCHES, _LEAST_STEPS = 8, 200.0
_AIM_TYPES = get_type_hints(Aim)


class Placing(NamedTuple):
    """A plan as the kernel takes and gives it."""

    # [configuration, task]: its place, or NONE where it has none.
    at: Ints
    # By place: its station or NONE, its operators and its person.
    chosen: Ints
    heads: Ints | int = 1
    persons: Ints | int = NONE
    # [product, index]: its tasks in working order, then NONE. Needed only where that order matters.
    sequence: Ints | None = None


@dataclass(frozen=True)
class Terms:
    """What counts as a plan, and as a better one. Figures are the kernel's."""

    ranking: Sequence[int]
    # Below this a figure counts for nothing.
    floors: Mapping[int, float] = field(default_factory=dict)
    # The most of a count, and what the search is to aim for where that is less.
    most: Mapping[int, int] = field(default_factory=dict)
    wanted: Mapping[int, int] = field(default_factory=dict)
    # [configuration, heads, row], or what spreads to that: the time that a station may take.
    limit: Ints | int = NO_LIMIT
    # A cycle that the search aims for, though a plan may miss it.
    target: float = np.inf
    # The first price of a tick of overload, and of a move too many.
    price: float = 1.0
    move_price: float = 1.0


class Annealer:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.state = problem, kernel.state_for(problem, dice(seed))
        self.random = np.random.default_rng(seed)
        self.size = int(problem.task_counts.sum())
        self.steps_a_second = 200_000.0
        self._aim = Aim()

    def restart(self, start: Placing, terms: Terms, aim: Aim) -> bool:
        """False if the chosen stations cannot do the tasks in their order."""
        # The kernel is compiled for one type of each field.
        self._aim = Aim(**{name: kind(getattr(aim, name)) for name, kind in _AIM_TYPES.items()})
        self._load(start)
        self._set_terms(terms)
        if not kernel.restart(self.problem, self.state, self._aim, float(terms.target)):
            return False
        kernel.anneal(self.problem, self.state, self._aim, 0, 0.0, 0.0)
        return True

    def _load(self, start: Placing) -> None:
        state, places = self.state, self.problem.places
        state.sums[:], state.counts[:], state.moves[:], state.order[:], state.seated[:] = 0, 0, 0, NONE, NONE
        state.chosen[:], state.members["place"] = start.chosen, start.at.ravel()
        state.spots["heads"], state.spots["person"] = 1, NONE
        state.spots["heads"][:places], state.spots["person"][:places] = start.heads, start.persons
        if len(state.sequence):
            state.sequence[:] = start.sequence

    def _set_terms(self, terms: Terms) -> None:
        state, fault_price = self.state, max(terms.price, self._aim.least_fault_price) * self.problem.typical
        state.limit[:], state.best[:], state.ranking[:] = terms.limit, np.inf, NONE
        state.ranking[: len(terms.ranking) + 1] = [BREACH, *terms.ranking]
        state.floors[:], state.most[:] = 0, NO_LIMIT
        state.floors[list(terms.floors)] = list(terms.floors.values())
        state.most[list(terms.most)] = list(terms.most.values())
        state.wanted[:] = state.most
        state.wanted[list(terms.wanted)] = np.minimum(state.most[list(terms.wanted)], list(terms.wanted.values()))
        state.spots["price"], state.spots["fault_price"], state.rules["price"] = terms.price, fault_price, fault_price
        state.tally["count_price"], state.tally["move_price"] = fault_price, terms.move_price

    def seconds_for(self, effort: float) -> float:
        """`effort` is the number of steps for each task of each configuration."""
        return effort * self.size / self.steps_a_second

    def surveys_in(self, effort: float, stretch: int, stations: int) -> float:
        return max(1.0, effort * self.size / (stretch * self.problem.configurations * stations))

    def cool(
        self,
        effort: float,
        run: Run,
        span: tuple[float, float] = (0.0, 1.0),
        is_done: Callable[[], bool] = lambda: False,
    ) -> None:
        """If time runs short, the rest of the cooling is hurried, since only its end gives good plans."""
        steps, (progress, end) = max(_LEAST_STEPS, effort * self.size), span
        while progress < end and not run.over and not is_done():
            seconds = min(_BATCH_SECONDS, run.seconds / _LEAST_BATCHES)
            began, batch = run.elapsed, min(self.steps_a_second * seconds, steps * (end - progress))
            affordable = (end - progress) * min(1.0, batch / self.steps_a_second / max(run.remaining, 1e-6))
            stretch = max(batch / steps, affordable)
            kernel.anneal(self.problem, self.state, self._aim, int(batch) + 1, progress, min(end, progress + stretch))
            progress += stretch + 1e-9
            speed = batch / max(run.elapsed - began, 1e-6)
            self.steps_a_second = 0.7 * self.steps_a_second + 0.3 * min(speed, 3 * self.steps_a_second)

    def mean_energy(self, effort: float, run: Run, span: tuple[float, float]) -> float:
        tally = self.state.tally[0]
        tally["energy_sum"] = tally["surveys"] = 0
        self.cool(effort, run, span)
        return float(tally["energy_sum"] / tally["surveys"]) if tally["surveys"] else np.inf

    def recount_moves(self) -> None:
        """After the problem's `changeovers` have changed. The best so far is forgotten."""
        self.state.counts[TOTAL_MOVES] = (self.state.moves * self.problem.changeovers).sum() // 2
        self.state.best[:] = np.inf

    @property
    def holds(self) -> bool:
        """Whether the best so far breaks nothing."""
        return not self.state.best[:, BREACH].any()

    def figure(self, figure: int) -> float:
        """Of the best so far, where there is one configuration or all are coupled."""
        return float(self.state.best[0, figure])

    def present(self) -> tuple[Placing, Flags]:
        """The plan as it stands, and by place whether it breaks something there. The best is lost."""
        state, problem = self.state, self.problem
        state.best[:] = np.inf
        kernel.anneal(problem, state, self._aim, 0, 0.0, 0.0)
        found, is_troubled = self.best(), state.spots["is_troubled"][: problem.places].copy()
        broken = problem.rules[state.rules["is_broken"][0]]
        is_troubled[found.at[0, broken["task"]]] = is_troubled[found.at[0, broken["other"]]] = True
        return found, is_troubled

    def best(self) -> Placing:
        state, has_crews = self.state, self.problem.opens_stations
        return Placing(
            at=state.best_places.copy(),
            chosen=state.chosen.copy(),
            heads=state.best_crews[0].copy() if has_crews else 1,
            persons=state.best_crews[1].copy() if has_crews else NONE,
            sequence=state.sequence.copy() if len(state.sequence) else None,
        )
