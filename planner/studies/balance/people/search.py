"""Fewest operators, or the shortest cycle: cuts of the list first, then the beam, then the exact model."""

import threading
from fractions import Fraction
from functools import partial
from itertools import pairwise

from planner.engines import kernels
from planner.engines.run import Run
from planner.solving.findings import Findings
from planner.studies.balance.people import beam, tuning
from planner.studies.balance.people.cutting import Cutter
from planner.studies.balance.people.data import Staffed, Staffing
from planner.studies.balance.people.model import StaffingModel


class Search:
    """`is_settled` once `best` is proven, or it is proven that there is no plan."""

    def __init__(self, data: Staffing, findings: Findings, seeks_cycle: bool, is_final: bool = True) -> None:
        """Unless it `is_final`, it only prepares another search, and shows nothing."""
        self.data, self._findings, self._seeks_cycle, self._is_final = data, findings, seeks_cycle, is_final
        self.most_used = None if data.balance.may_grow and not data.names else data.balance.limit
        most_stations = min(len(data.balance.groups), self.most_used or len(data.balance.groups))
        self.most_heads = min(most_stations * data.crews[-1].heads, data.most_heads or 10**9)
        self.best: Staffed | None = None
        self.is_settled = data.fewest_heads() > self.most_heads
        self._bound = data.shortest_cycle(self.most_heads) if seeks_cycle else Fraction(data.fewest_heads())
        self._value, self._lock = Fraction(0), threading.Lock()
        self._tell_bound(self._bound)

    def _tell_bound(self, bound: Fraction) -> None:
        if self._is_final:
            self._findings.raise_bound(bound / self.data.ticks_per_time if self._seeks_cycle else bound)

    def offer(self, staffed: Staffed | None) -> bool:
        """Whether it keeps to the limits. One that is as good as the best is shown, as it may win a tie."""
        if not staffed or staffed.heads > self.most_heads or len(staffed.crews) > (self.most_used or staffed.heads):
            return False
        if staffed.stations.max() >= len(self.data.instance.stations):
            return False
        value = self.data.cycle_of(staffed) if self._seeks_cycle else Fraction(staffed.heads)
        with self._lock:
            if self.best is None or value <= self._value:
                self.best, self._value = staffed, value
                self.is_settled |= value <= self._bound
                if self._is_final:
                    self._findings.offer(self.data.plan(staffed))
        return True

    def question(self, is_strict: bool) -> tuple[Fraction | None, int]:
        """The cycle and the operators of a plan that beats the best or, unless `is_strict`, equals it."""
        if self.best is None:
            return None, self.most_heads
        return (self._value, self.most_heads) if self._seeks_cycle else (None, int(self._value) - is_strict)

    @property
    def can_cut(self) -> bool:
        return not self.data.names and self.data.has_alike_stations

    def run(self, run: Run) -> None:
        data = self.data
        if self.can_cut and not self.is_settled:
            self._cut_the_list()
        size = len(data.instance.tasks) * self.stations_for(self.question(False)[1])
        has_beam = beam.suits(data) and data.balance.options.method == "auto"
        needs_model = size <= tuning.SMALL_MODEL or not data.has_alike_stations or not has_beam
        is_ready = kernels.is_compiled(beam.KERNEL) or not needs_model
        if has_beam and is_ready and not self.is_settled:
            self._run_beams(run, tuning.BEAM_SECONDS_IF_SMALL if needs_model and size <= tuning.LARGEST_MODEL else None)
        if size <= tuning.LARGEST_MODEL:
            self._run_model(run)
        if self.is_settled and self.best:
            self._tell_bound(self._value)

    def _cut_the_list(self) -> None:
        data, followers = self.data, self.data.balance.rules.followers
        cutter = Cutter(data, list(range(len(followers))))
        found = cutter.quickest(self.most_heads) if self._seeks_cycle else cutter.fewest(data.room())
        is_valid = self.offer(found) or found is None or found.heads > self.most_heads
        self.is_settled |= is_valid and self.has_one_order

    @property
    def has_one_order(self) -> bool:
        followers = self.data.balance.rules.followers
        return all(then in followers[group] for group, then in pairwise(range(len(followers))))

    def stations_for(self, heads: int) -> int:
        """How many the exact model needs."""
        return min(len(self.data.instance.stations), self.data.balance.first_alike + heads)

    def _run_beams(self, run: Run, seconds: float | None) -> None:
        """Without a plan for a while, the exact model gets its turn, since only it can prove that there is none."""
        if kernel := kernels.load(beam.KERNEL, run.part(run.remaining / 2 if self.best is None else None)):
            part = run.part(seconds)
            searches = [beam.BeamSearch(self.data, kernel, bool(end), run.seed + end) for end in range(2)]
            shares = [[search] for search in searches] if run.threads > 1 else [searches]
            with part.until(lambda: self.is_settled or (self.best is None and part.elapsed > part.seconds / 3)):
                part.side_by_side(*(partial(self._widen, share, part) for share in shares))

    def _widen(self, searches: list[beam.BeamSearch], run: Run) -> None:
        width = float(tuning.FIRST_WIDTH)
        while not run.over and not self.is_settled:
            for search in searches:
                self._descend(search, round(width), run)
            width = min(width * tuning.GROWTH, searches[0].widest(self.question(False)[1]))

    def _descend(self, search: beam.BeamSearch, width: int, run: Run) -> None:
        """Asks for better plans until a pass of this width finds none."""
        data, low = self.data, self._bound
        while not run.over and not self.is_settled:
            cycle, heads = self.question(is_strict=True)
            least_step = cycle and cycle * (1 - Fraction(tuning.LEAST_GAIN).limit_denominator())
            is_halving = bool(cycle and least_step and width <= tuning.BISECTING_WIDTH and low + 1 < least_step)
            probe = (low + cycle) / 2 if is_halving and cycle else least_step
            room = data.room(probe, is_strict=True)
            outcome = search.search(room, heads, min(width, search.widest(heads)), run)
            if outcome.staffed:
                if not self.offer(outcome.staffed):
                    return
            elif is_halving and probe:
                low = probe
            else:
                self.is_settled |= outcome.is_complete and bool((room == data.room(cycle, is_strict=True)).all())
                return

    def model(self, is_strict: bool, explain: bool = False) -> StaffingModel:
        cycle, heads = self.question(is_strict)
        room = self.data.room(cycle, is_strict)
        return StaffingModel(self.data, room, heads, self.stations_for(heads), self.most_used, explain)

    def _run_model(self, run: Run) -> None:
        while not run.over and not self.is_settled:
            model = self.model(is_strict=True)
            status = model.minimise({} if self._seeks_cycle else model.heads, run, None, self.offer).status
            self.is_settled |= status == "infeasible" or (status == "optimal" and not self._seeks_cycle)
