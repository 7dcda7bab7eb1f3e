"""Rounds of coolings along the front, each round longer than the last, on all cores."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import Ints
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.heuristic import resources
from planner.studies.allocation.heuristic.cooler import Cooler, problem_of
from planner.studies.allocation.heuristic.front import Front
from planner.studies.allocation.heuristic.layout import Layout
from planner.studies.allocation.heuristic.tuning import TUNING

Job = Callable[[Cooler], object]
# Every so many cycle times along the front, the choice of resources is thought over.
_CHOICE_EVERY = 4


class FrontSearch:
    """`start` is a first layout that may break rules, for as long as the front is empty."""

    def __init__(self, data: Allocation, front: Front, start: Layout, run: Run) -> None:
        self._data, self._front, self._start, self._run = data, front, start, run
        problem = problem_of(data)
        self._coolers = [Cooler(data, problem, run.seed * 64 + number) for number in range(run.threads)]
        self._effort, self._round, self._idle_rounds = TUNING.first_effort, 0, 0
        self._has_alternatives = len(data.places) < len(data.stations)
        weight = data.options.weight if data.options.mode == "weight" else 0.5
        self._wants_speed, self._wants_economy = weight > 0, weight < 1

    @property
    def has_stalled(self) -> bool:
        return self._idle_rounds >= TUNING.idle_rounds

    def improve(self, run: Run, idle_rounds: int | None = None) -> None:
        """Until the run is over or the front has long stopped improving."""
        self._run = run
        while not run.over and self._idle_rounds < (idle_rounds or TUNING.idle_rounds):
            began, before = run.elapsed, self._front.layouts
            self._one_round()
            has_gained = not before or _gain(before, self._front.layouts) > TUNING.least_gain
            self._idle_rounds = 0 if has_gained else self._idle_rounds + 1
            self._round += 1
            # The last round is cut to fit, and one that would leave only scraps takes them too.
            affordable = run.remaining / max(run.elapsed - began, 1e-3)
            growth = TUNING.effort_growth
            self._effort *= growth if affordable > growth * (1 + growth / 2) else affordable
            self._effort = max(self._effort, TUNING.first_effort)

    def _share_out(self, jobs: list[Job]) -> None:
        queue = deque(jobs)

        def work(cooler: Cooler) -> None:
            while not self._run.over:
                try:
                    job = queue.popleft()
                except IndexError:
                    return
                job(cooler)
                self._front.publish_if_due()

        self._run.side_by_side(*(partial(work, cooler) for cooler in self._coolers))

    def _one_round(self) -> None:
        is_within_limit = bool(self._front.valid)
        if self._wants_speed or self._data.is_paced or not is_within_limit:
            self._share_out([partial(self._speed_up, number) for number in range(max(2, len(self._coolers)))])
        if not self._front.layouts:
            return
        if self._data.is_paced:
            self._share_out([partial(self._shed_stations, number) for number in range(2)])
            self._share_out([partial(self._vary_stations, layout) for layout in self._front.thinned() * 2])
            return
        if self._wants_economy:
            top = self._data.longest_cycle
            self._share_out([partial(self._economise, top, number == 0) for number in range(len(self._coolers))])
        cycles = self._cycles_to_try()[:: -1 if self._round % 2 else 1]
        rethinks = [(index + self._round) % _CHOICE_EVERY == 0 for index in range(len(cycles))]
        self._share_out([partial(self._economise, *job) for job in zip(cycles, rethinks)])

    def _cycles_to_try(self) -> list[int]:
        layouts, cycles = self._front.layouts, list[int]()
        fastest = cycle = layouts[0].cycle
        if not self._wants_speed:
            return []
        while cycle < min(layouts[-1].cycle, self._data.longest_cycle) or not cycles:
            cycles.append(cycle)
            step = TUNING.finest_step + TUNING.widening * (cycle / max(1, fastest) - 1)
            cycle += max(1, math.floor(cycle * min(step, 0.5)))
        return cycles if self._wants_economy else cycles[:1] * len(self._coolers)

    def _thinking_time(self, cooler: Cooler, effort: float) -> Run:
        """Choosing resources may take a few times as long as the cooling that follows, even in the first rounds."""
        least = cooler.seconds_for(TUNING.choice_effort) * 3 if self._round else 0
        return self._run.part(max(least, cooler.seconds_for(effort) * 6))

    def _speed_up(self, number: int, cooler: Cooler) -> None:
        layouts, effort = self._front.layouts, self._effort * TUNING.speed_effort
        if not layouts:
            chosen = resources.varied_choice(self._data, self._start.chosen, cooler.random)
            self._start = self._cool_on(cooler, self._start, self._start.chosen if number else chosen) or self._start
            return
        start, chosen = layouts[0], layouts[0].chosen
        if self._data.is_paced:
            chosen = np.where(chosen < 0, resources.cheapest_choice(self._data), chosen)
            start = Layout(self._data, chosen, start.at, start.sequence)
        if number % 2 and self._has_alternatives:
            thinking = self._thinking_time(cooler, effort)
            chosen = resources.promising_choice(self._data, cooler, start, start.cycle * 49 // 50, True, thinking)
        heat = TUNING.warm if (number + self._round) % 2 else TUNING.hot
        if found := cooler.faster_than(start, chosen, heat, effort, self._run.part(self._run.remaining / 2)):
            self._front.add(found)

    def _economise(self, cycle: int, rethinks: bool, cooler: Cooler) -> None:
        """From the best plan within the cycle or, every other round, from its slower neighbour."""
        data, front = self._data, self._front
        within, beyond = front.cheapest_within(cycle), front.fastest_beyond(cycle)
        start = (beyond if self._round % 2 else None) or within or front.layouts[0]
        is_easy = self._wants_speed and cycle > TUNING.easy_cycle * front.layouts[0].cycle
        effort, chosen = self._effort / (3 if is_easy else 1), start.chosen
        if rethinks and self._has_alternatives:
            thinking = self._thinking_time(cooler, effort)
            chosen = resources.promising_choice(data, cooler, start, cycle, False, thinking)
        is_first_try = within is None or within.cycle < cycle * (1 - TUNING.widening)
        heat = TUNING.hot if is_first_try or cooler.random.random() < 0.5 else TUNING.warm
        if found := cooler.cheapest(start, chosen, cycle, heat, effort, self._run):
            front.add_by_product(found, cycle)

    def _cool_on(self, cooler: Cooler, start: Layout, chosen: Ints) -> Layout | None:
        """On a paced line the stations fix the cost of a second, and all that is left is to be fast on them."""
        found = cooler.fastest(start, chosen, TUNING.hot, self._effort, self._run)
        if found:
            self._front.add(found)
        if found and not all(self._data.sets_pace):
            cheaper = cooler.cheapest(found, chosen, found.cycle, TUNING.warm, self._effort / 2, self._run)
            self._front.add(cheaper or found)
        return found

    def _shed_stations(self, number: int, cooler: Cooler) -> None:
        layout: Layout | None = self._front.layouts[0]
        if layout and number and self._has_alternatives:
            layout = self._cool_on(cooler, layout, resources.cheapest_choice(self._data)) or layout
        while layout and layout.cycle <= self._data.longest_cycle and not self._run.over:
            choices = resources.leaner_choices(self._data, layout, cooler.random, min(0.5, 0.1 * self._round))
            tries = map(partial(self._cool_on, cooler, layout), choices)
            layout = next(filter(None, tries), None)
            self._front.publish_if_due()

    def _vary_stations(self, layout: Layout, cooler: Cooler) -> None:
        chosen = np.where(layout.is_used, layout.chosen, -1)
        self._cool_on(cooler, layout, resources.varied_choice(self._data, chosen, cooler.random))

    def calm(self, run: Run) -> None:
        """Takes out the moves that buy nothing."""
        self._run = run
        layouts = [layout for layout in self._front.thinned() if any(layout.moves)]
        jobs = math.ceil(len(layouts) / len(self._coolers))
        self._share_out([partial(self._calm, layout, run.seconds / jobs) for layout in layouts])

    def _calm(self, layout: Layout, seconds: float, cooler: Cooler) -> None:
        """From the layout itself, from its tightest product's configuration for all, and from today's."""
        data = self._data
        starts = [layout, layout.with_all_at(layout.at[int(layout.loads.sum(axis=1).argmax())])]
        if (data.today >= 0).any():
            starts.append(layout.with_all_at(np.where(data.today >= 0, data.place_of[data.today], -1)))
        for start in starts:
            effort = max(self._effort / 4, TUNING.choice_effort * 5)
            if found := cooler.calmest(start, layout.cycle, effort, self._run.part(seconds / len(starts))):
                self._front.add(found)


def _gain(before: list[Layout], after: list[Layout]) -> float:
    """The share by which the fastest cycle fell, plus that by which the cost of the earlier points fell on average."""
    cycles, costs = zip(*(layout.point for layout in after))
    now = [costs[np.searchsorted(cycles, layout.cycle, "right") - 1] for layout in before]
    savings = [1 - cost / layout.point[1] for cost, layout in zip(now, before) if layout.point[1]]
    return (before[0].cycle - cycles[0]) / max(1, before[0].cycle) + float(np.mean(savings or [0]))
