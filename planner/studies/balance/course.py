"""Who gets the time. Every line is offered to every search that can take it, and the one that leads gets the most."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any, Literal

from planner.engines import kernels
from planner.engines.run import POLL_SECONDS, Run
from planner.solving.brief import KERNEL
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Figure
from planner.solving.mixed.incumbent import Incumbent
from planner.solving.stations.search import KERNEL as STATION_KERNEL
from planner.studies.balance import bounds, proof, relaxed, row_cuts, shares, starts
from planner.studies.balance.beam import passes
from planner.studies.balance.beam.search import Widening
from planner.studies.balance.data import Balance
from planner.studies.balance.staffing import Staffing
from planner.studies.balance.tuning import TUNING

if TYPE_CHECKING:
    from planner.solving.search.descent import Descent

Rival = Literal["relaxed", "beam", "annealing", "exact"]
Method = Callable[[Run], object]


def _figures_so_far(incumbent: Incumbent) -> list[Figure]:
    return [wish.figure for wish in incumbent.goal.wishes[: incumbent.turn + 1]]


def _can_build(incumbent: Incumbent) -> bool:
    """The beams, the cutter and filling build a line from nothing, and know no limit but on operators and cycle."""
    return _figures_so_far(incumbent) in (["operators"], ["opened"], ["cycle"], ["operators", "cycle"])


def _minds_today(incumbent: Incumbent) -> bool:
    return incumbent.goal.minds_today(incumbent.turn)


class Course:
    def __init__(self, data: Balance, run: Run) -> None:
        self._data, self._run = data, run
        self._descent: Descent | None = None
        self._beams: dict[tuple[Incumbent, int], Widening] = {}
        # Whether a compiled search was wanted, but not ready.
        self.missed_kernel = False

    def follow(self, incumbent: Incumbent, run: Run, known: Iterable[Arrangement] = ()) -> None:
        """Pursues the goal's wishes in turn, from the incumbent's. `known` plans keep every rule."""
        for plan in known:
            incumbent.offer(plan)
        try:
            for turn in range(incumbent.turn, len(incumbent.goal.wishes)):
                incumbent.turn = turn
                self._beams.clear()  # A pass under way holds much memory.
                self.pursue(incumbent, shares.of_turn(self._data, incumbent, run))
                if incumbent.best is None:
                    self.pursue(incumbent, run.part())
                if incumbent.best is None:
                    return
        finally:
            incumbent.show()

    def pursue(self, incumbent: Incumbent, run: Run) -> None:
        """The wish whose turn it is, until it is settled or the time is up."""
        data, figure = self._data, incumbent.wish.figure
        if incumbent.best is None:
            incumbent.is_impossible |= bounds.is_hopeless(data, incumbent.goal)
            incumbent.offer_unchecked(data.today, is_draft=False)
        if incumbent.is_impossible or (run.over and incumbent.best):
            return
        incumbent.raise_bound(bounds.least_value(data, figure, incumbent.question()))
        if not incumbent.is_settled:
            self._start(incumbent, run)
        if incumbent.is_settled:
            return
        if data.options.method == "cp-sat" and figure in proof.PROVABLE:
            self._prove_alone(incumbent, run)
        elif self._needs_only_station_search(incumbent):
            relaxed.improve(data, incumbent, run)
        elif incumbent.turn < incumbent.goal.aims or figure == "moves":
            self._compete(incumbent, run)
        else:
            self._break_tie(incumbent, run)

    def _needs_only_station_search(self, incumbent: Incumbent) -> bool:
        """While that is compiled, the exact model may well finish a small line."""
        data, is_ready = self._data, kernels.is_compiled(STATION_KERNEL)
        suffices = data.is_plain and _can_build(incumbent) and not _minds_today(incumbent)
        self.missed_kernel |= suffices and not is_ready
        return suffices and (is_ready or proof.size_for(data, incumbent) > TUNING.small_model)

    def _start(self, incumbent: Incumbent, run: Run) -> None:
        data, figure = self._data, incumbent.wish.figure
        suits_tidy_cut = figure in ("machines", "shared") or (figure == "cycle" and data.today is None)
        if suits_tidy_cut and "machines" in _figures_so_far(incumbent):
            starts.cut_more_tidily(data, incumbent)
        if row_cuts.suits(data, figure) and data.options.method == "auto":
            row_cuts.cut(data, incumbent, run.part(run.remaining / 3))
        if incumbent.is_settled:
            return
        # Where today's line is to be kept, a line built anew is only better than none.
        if _minds_today(incumbent) and kernels.is_compiled(KERNEL) and data.options.method == "auto":
            return
        if _can_build(incumbent) and starts.can_cut(data) and (not data.is_plain or starts.has_one_order(data)):
            starts.cut_the_list(data, incumbent)
        is_answered = data.is_plain and _can_build(incumbent) and data.options.method == "auto"
        if is_answered or incumbent.is_settled:
            return
        if data.count > TUNING.most_tasks_to_anneal_anew and _can_build(incumbent):
            starts.fill_in_turn(data, incumbent, run.part(run.remaining * TUNING.long_filling_share))
        elif incumbent.best is None:
            starts.fill_in_turn(data, incumbent, run.part(min(TUNING.filling_seconds, run.remaining / 4)))

    def _prove_alone(self, incumbent: Incumbent, run: Run) -> None:
        if proof.size_for(self._data, incumbent) <= TUNING.largest_model:
            proof.prove(self._data, incumbent, run)

    def _kernel(self, module: str) -> Any:
        """None while it is being compiled."""
        is_ready = kernels.is_compiled(module) or kernels.compile_aside(module, self._run.part(POLL_SECONDS))
        self.missed_kernel |= not is_ready
        return kernels.load(module, self._run) if is_ready else None

    def _annealing(self, incumbent: Incumbent, most_effort: float = float("inf")) -> Method | None:
        if self._descent is None and self._kernel(KERNEL):
            from planner.solving.search.descent import Descent

            self._descent = Descent(self._data.mixed, self._run)
        if self._descent is None:
            return None
        rough = partial(starts.evenly_spread, self._data, incumbent.question(), incumbent.wish.figure)
        return partial(self._descent.improve, incumbent, rough=rough, most_effort=most_effort)

    def _beam(self, incumbent: Incumbent) -> Method | None:
        data, key = self._data, (incumbent, incumbent.turn)
        if key not in self._beams and passes.suits(data) and (kernel := self._kernel(passes.KERNEL)):
            self._beams[key] = Widening(Staffing(data), kernel, incumbent, self._run)
        return self._beams[key].improve if key in self._beams and not self._beams[key].is_blind else None

    @property
    def _is_seating(self) -> bool:
        """People who each have times of their own, on a line that the beam knows whole. Its gains there come late,
        from wide passes, so it keeps the lead whoever has found the last better plan.
        """
        data, is_alone = self._data, len(self._data.mixed.rows) == 1
        knows_all = data.has_alike_stations and not data.mixed.ways and data.count <= TUNING.most_tasks_for_wide_beams
        return bool(data.line.personal_times) and is_alone and knows_all

    def _rivals(self, incumbent: Incumbent, number: int, has_stalled: bool) -> list[Rival]:
        """Those that take part in this round, in their order."""
        data, can_build, size = self._data, _can_build(incumbent), proof.size_for(self._data, incumbent)
        has_one_row = sum(row.pace > 0 for row in data.mixed.rows) == 1
        stands_in = not kernels.is_compiled(KERNEL) and size <= TUNING.largest_model
        is_fair = size <= TUNING.fair_model and not (can_build and self._is_seating)
        takes_part: dict[Rival, bool] = {
            "relaxed": can_build and relaxed.suits(data) and (has_one_row or not number),
            "beam": can_build and not data.is_plain,
            "annealing": True,
            "exact": size <= TUNING.small_model or stands_in or (has_stalled and is_fair),
        }
        rivals = [rival for rival, does in takes_part.items() if does]
        anneals_first = _minds_today(incumbent) or incumbent.best is None
        return sorted(rivals, key=lambda rival: rival != "annealing") if anneals_first else rivals

    def _ready(self, rival: Rival, incumbent: Incumbent) -> Method | None:
        """Loading takes time, so it waits for the search's first turn."""
        if rival == "annealing":
            return self._annealing(incumbent)
        if rival == "beam":
            return self._beam(incumbent)
        return partial(relaxed.improve if rival == "relaxed" else proof.prove, self._data, incumbent)

    def _compete(self, incumbent: Incumbent, run: Run) -> None:
        favourite: Rival | None = "beam" if _can_build(incumbent) and self._is_seating else None
        leader = favourite
        has_stalled, seconds = False, TUNING.first_round(run.seconds, self._data.count)
        for number in count():
            rivals, at_first, began = self._rivals(incumbent, number, has_stalled), incumbent.value, run.elapsed
            is_small = proof.size_for(self._data, incumbent) <= TUNING.small_model
            weights = {rival: TUNING.weight_of(rival, leads=rival == leader, is_small=is_small) for rival in rivals}
            winners: list[Rival] = []
            for rival, weight in weights.items():
                if run.over or incumbent.is_settled:
                    return
                share, before = seconds * weight / sum(weights.values()), incumbent.value
                if rival == "exact" and is_small:
                    share = max(share, min(TUNING.least_exact_seconds, run.remaining / 4))
                if method := self._ready(rival, incumbent):
                    method(run.part(share))
                if incumbent.value < before:
                    winners.append(rival)
            leader = favourite or [leader, *winners][-1]
            if run.elapsed - began < POLL_SECONDS and not kernels.is_compiled(KERNEL):
                kernels.compile_aside(KERNEL, run.part(seconds))
            elif run.elapsed - began < POLL_SECONDS and seconds >= run.remaining:
                return  # No search has anything left to try.
            has_stalled, seconds = number > 0 and incumbent.value == at_first, TUNING.next_round(seconds, run.remaining)

    def _break_tie(self, incumbent: Incumbent, run: Run) -> None:
        data, figure = self._data, incumbent.wish.figure
        if figure in proof.PROVABLE and proof.size_for(data, incumbent) <= TUNING.tiny_model:
            proof.prove(data, incumbent, run)
        is_worth_it = figure in TUNING.tie_shares and (figure != "work" or data.mixed.ways)
        if is_worth_it and not incumbent.is_settled and (anneal := self._annealing(incumbent, TUNING.effort_for_ties)):
            anneal(run)

    def come_near(self, incumbent: Incumbent, run: Run) -> Arrangement:
        """For a goal without a plan: the one that breaks least."""
        search = Incumbent(self._data.mixed, incumbent.goal, run)
        search.nearest = incumbent.nearest
        is_searched = incumbent.nearest is not None and not incumbent.is_impossible
        if not is_searched and (anneal := self._annealing(search, TUNING.effort_for_ties)):
            anneal(run)
        rough = starts.evenly_spread(self._data, incumbent.goal, incumbent.wish.figure)
        return search.best or search.nearest or self._data.today or rough
