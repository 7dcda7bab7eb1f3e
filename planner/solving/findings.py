"""The best plans and bound so far. Every plan is judged before it is kept or shown."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import count

from planner.engines.pareto import ParetoArchive, Point
from planner.engines.run import Run
from planner.evaluation import Evaluation, evaluate
from planner.evaluation.moves import disturbance
from planner.evaluation.spec import bounded_figure
from planner.model import Line, Plan, Problem, Result, Settings, Status
from planner.model.numbers import Scale, tidy
from planner.model.problems import note, warning

Listener = Callable[[Result], object]
Ranking = Callable[[Evaluation], Point]
CONTRADICTION = (
    "A plan is better than the search's own bound, which is a fault of Linewright. Nothing is called proven."
)
_REPORT_SECONDS = 0.15


def front_of(*figures: str) -> Ranking:
    """Keep every plan that no other matches in all these figures."""
    return lambda evaluation: tuple(evaluation.figures[name] for name in figures)


def best_by(*figures: str) -> Ranking:
    """Keep the one plan that is lowest in the first figure, then the second."""
    return lambda evaluation: (tuple(evaluation.figures.get(name, 0) for name in figures),)


def latest() -> Ranking:
    """For a search that offers only better plans, by finer ties than the figures show."""
    turns = count()
    return lambda _: (-next(turns),)


class Findings:
    def __init__(self, line: Line, settings: Settings, run: Run, listener: Listener | None = None) -> None:
        self.line, self.settings, self.run = line, settings, run
        self.ranking: Ranking = best_by()
        self.archive: ParetoArchive[Plan] = ParetoArchive()
        self.bound: Fraction | None = None
        # For a front: (first figure, the least that the second can be there).
        self.floor: tuple[tuple[float, float], ...] = ()
        self.problems: list[Problem] = []
        # Set once only ties are left to break, so that running out of time there does not undo the proof.
        self.is_proven = False
        self._listener = listener
        self._rounded = False
        self._earlier_groups: list[Plan] = []
        self._lock = threading.Lock()
        self._reported = -1.0
        self._pending: threading.Timer | None = None
        self._has_news = False
        self._bounded = bounded_figure(line, settings)
        # By the identity of each plan that is kept: its value of the figure that the bound is for.
        self._reached: dict[int, Fraction | None] = {}

    def counts_in(self, *scales: Scale) -> None:
        """A proof about rounded numbers is no proof about the line."""
        self._rounded |= not all(scale.is_exact for scale in scales)

    def start_group(self, ranking: Ranking) -> None:
        """Keep the plans so far as they are; later ones compete only among themselves."""
        with self._lock:
            self._earlier_groups += self.archive.items
            self.archive, self.ranking = ParetoArchive(), ranking

    @property
    def plans(self) -> tuple[Plan, ...]:
        return (*self._earlier_groups, *self.archive.items)

    def offer(self, plan: Plan, trusted: bool = True) -> Evaluation | None:
        """Keep the plan if it is valid and better. A broken plan from a trusted source is a fault of the program."""
        evaluation = evaluate(self.line, plan, self.settings)
        if evaluation.broken:
            if trusted:
                raise RuntimeError(f"A solver's plan breaks a rule: {evaluation.broken[0]}")
            return None
        point, moves = self.ranking(evaluation), disturbance(self.line, plan, evaluation.figures)
        self.run.note_plan()
        with self._lock:
            if self.archive.add(point, plan, moves):
                self._reached[id(plan)] = evaluation.figures.get(self._bounded.name)
                self._report_soon()
        return evaluation

    def raise_bound(self, bound: Fraction | int) -> None:
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound = Fraction(bound)
                self._report_soon()

    def _report_soon(self) -> None:
        self._has_news = True
        if self._listener and not self._pending:
            self._pending = threading.Timer(max(0.0, self._reported + _REPORT_SECONDS - self.run.elapsed), self._report)
            self._pending.start()

    def _report(self) -> None:
        """The listener is called with no lock held, so a slow one misses results and never holds up the search."""
        with self._lock:
            listener, self._has_news = self._listener, False
            snapshot = self._snapshot("feasible" if self.plans else "unknown")
        try:
            if listener:
                listener(snapshot)
        finally:
            with self._lock:
                self._reported, self._pending = self.run.elapsed, None
                if self._has_news:
                    self._report_soon()

    def close(self) -> None:
        """Nothing is reported after this."""
        with self._lock:
            pending, self._pending, self._listener = self._pending, None, None
        if pending:
            pending.cancel()
            pending.join()

    def _beats_bound(self) -> bool:
        """Then the search and the judge disagree on what a plan is, and nothing that the search proved holds."""
        if self.bound is None or self._rounded:
            return False
        values = [value for plan in self.plans if (value := self._reached.get(id(plan))) is not None]
        return any(value > self.bound if self._bounded.higher_is_better else value < self.bound for value in values)

    def _snapshot(self, status: Status) -> Result:
        is_withheld = self._rounded or status == "infeasible" or self._beats_bound()
        bound = None if self.bound is None or is_withheld else tidy(self.bound)
        floor = self.floor if status == "feasible" and not self._rounded else ()
        seconds = round(self.run.elapsed, 3)
        return Result(self.settings.study, status, self.plans, bound, seconds, tuple(self.problems), floor)

    def result(self, proven: bool) -> Result:
        """`proven` means that the search was complete: the plans are the best, or there is none."""
        if self._beats_bound():
            proven = False
            self.problems.append(warning(CONTRADICTION))
        if proven and self._rounded:
            proven = False
            self.problems.append(
                note(
                    "Some numbers have endless decimals and were rounded to the safe side, so nothing is called proven."
                )
            )
        if self.plans:
            return self._snapshot("optimal" if proven else "feasible")
        if not proven and not self._rounded:
            self.problems.append(warning("No plan was found before the search ended. One may exist: allow more time."))
        return self._snapshot("infeasible" if proven else "unknown")

    def impossible(self, causes: Iterable[Problem]) -> Result:
        """For causes that were established in exact numbers."""
        if self.plans:
            self.problems.append(warning(CONTRADICTION))
            return replace(self._snapshot("feasible"), bound=None)
        self.problems[:0] = causes
        return self._snapshot("infeasible")
