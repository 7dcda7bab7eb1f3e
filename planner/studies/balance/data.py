"""The balancing question: the places on offer, the line in whole numbers, and its tasks in groups."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from planner.constraints.parallel_operators import MOST_AT_A_STATION, SETTING, crew_today, most_at_station
from planner.engines.run import Run
from planner.evaluation import limits
from planner.evaluation.moves import current_stations
from planner.model import InputError, Line, Plan, Settings
from planner.model.numbers import ZERO, exact
from planner.model.problems import error
from planner.solving.groups import GroupRules, task_groups
from planner.solving.instance import ANY_STATION, Ints
from planner.solving.mixed.alike_orders import with_alike_orders, with_todays_orders
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.line import MixedLine
from planner.solving.mixed.places import Places, named_stations
from planner.solving.stations import TaskGraph
from planner.solving.ways import adjustment_values
from planner.studies.balance.options import Options
from planner.studies.balance.tuning import TUNING


def _most_work(line: Line) -> Fraction:
    """What one station cannot exceed, whichever it is and however it orders the tasks."""
    standard = max(sum(times.values(), ZERO) for times in line.tasks_of.values())
    listed = sum(
        max(
            exact(row.time or 0) + exact(row.operator_time or 0) + exact(row.machine_time or 0) for row in rows.values()
        )
        + exact(max(filter(None, [line.task(task).time, *line.task(task).product_times.values()]), default=0))
        for task, rows in line.times_of.items()
    )
    return standard + listed + len(line.tasks) * max(adjustment_values(line), default=ZERO)


class Balance:
    def __init__(self, line: Line, settings: Settings, run: Run) -> None:
        self.line, self.settings, self.options = line, settings, settings.typed(Options)
        self.station_limit = limits.station_limit(line, settings)
        self.operator_limit = limits.operator_limit(line, settings)
        self.has_takt = any(limits.cycle_limit(line, settings, product) for product in line.product_names)
        self.is_size_stated = bool(settings.stations or settings.operators or line.station_count)
        # Rebalancing adds what the takt needs, unless the question says how many stations or people there are.
        self.may_grow = settings.traits.opens_anywhere and self.has_takt and not self.is_size_stated
        self.opens_between = settings.traits.opens_anywhere and (self.may_grow or self.is_size_stated)
        self.has_crews = most_at_station(line, settings) > 1
        named = named_stations(line, settings)
        self.places = Places(line, named, self._spares_at_end(len(named)), self._spares_between(len(named)))
        self.mixed = MixedLine(line, settings, self.places, run, self._largest_crew())
        self.instance = instance = self.mixed.instance
        self.products, self.count = range(len(instance.products)), len(instance.tasks)
        self.groups, self._group_arcs = task_groups(instance, self.products, range(self.count))
        self.group_of: Ints = np.zeros(self.count, np.int64)
        for index, group in enumerate(self.groups):
            self.group_of[group] = index
        self.today = Arrangement.of_today(self.mixed) if (self.mixed.home >= 0).any() else None

    @cached_property
    def _shortest_takt(self) -> Fraction | None:
        takts = (limits.cycle_limit(self.line, self.settings, product) for product in self.line.product_names)
        return min(filter(None, takts), default=None)

    @cached_property
    def _work_in_takts(self) -> int:
        """Of the heaviest product at the standard pace, in the shortest takt; 0 without one."""
        takt = self._shortest_takt
        return math.ceil(max(sum(times.values(), ZERO) for times in self.line.tasks_of.values()) / takt) if takt else 0

    def _spares_at_end(self, named: int) -> int:
        line, settings, limit, tasks = self.line, self.settings, self.station_limit, len(self.line.tasks)
        if limit is None or self.may_grow or (self.opens_between and self.has_crews):
            return tasks
        if settings.traits.opens_anywhere:
            return min(tasks, limit) if self.opens_between else 0
        stated = settings.stations or line.station_count
        if (line.people or settings.operators) and not stated:
            return min(tasks, limit)  # The limit counts people, who may leave any station empty.
        return min(tasks, max(0, max(limit, stated or 0) - named))

    def _spares_between(self, named: int) -> int:
        """On a small line as many as it could use, so that a proof covers every plan."""
        if not self.opens_between:
            return 0
        tasks = len(self.line.tasks)
        for_the_work = min(self._work_in_takts - named + TUNING.least_spares, TUNING.most_spares)
        return min(tasks, max(TUNING.least_spares, for_the_work, TUNING.spare_places // (named + 1)))

    def _largest_crew(self) -> int:
        most = min(most_at_station(self.line, self.settings), self.operator_limit or math.inf)
        # No station needs more operators than could do the whole line's work at its slowest.
        if most > 1 and self._shortest_takt and self.options.objective != "efficiency":
            most = min(most, math.ceil(_most_work(self.line) / self._shortest_takt) or 1)
        if most > MOST_AT_A_STATION:
            message = f"Up to {MOST_AT_A_STATION:,} operators side by side can be planned. Allow fewer at a station."
            raise InputError(error(message, self.line.setting_place(SETTING)))
        return int(most)

    @cached_property
    def operators_today(self) -> int:
        return sum(crew_today(self.line, self.settings, name) for name in set(current_stations(self.line).values()))

    @cached_property
    def rules(self) -> GroupRules:
        return GroupRules(self.instance, self.products, range(self.count))

    @cached_property
    def has_alike_stations(self) -> bool:
        instance, ways = self.instance, self.mixed.ways
        is_local = any(rule.station != ANY_STATION for rule in instance.placement_rules()) or (
            ways and ways.variants.any()
        )
        return instance.work.is_open_everywhere and not self.mixed.varies_by_station and not is_local

    @cached_property
    def limits_types(self) -> bool:
        return (self.line.max_machine_types_per_station or math.inf) < len(set(self.line.machine_of.values()))

    @cached_property
    def is_plain(self) -> bool:
        """The station search alone answers it, with tasks that must be together merged."""
        mixed, instance = self.mixed, self.instance
        has_rules = any(rule.kind == "apart" for rule in instance.placement_rules()) or instance.has_limits
        is_staffed = mixed.most_heads > 1 or mixed.people.names or self.limits_types
        return len(mixed.rows) == 1 and self.has_alike_stations and not (has_rules or is_staffed or mixed.ways)

    @cached_property
    def group_times(self) -> Ints:
        """[group, row], at their fastest."""
        times = np.zeros((len(self.groups), len(self.mixed.rows)), np.int64)
        np.add.at(times, self.group_of, self.mixed.least)
        return times

    @cached_property
    def graphs(self) -> list[TaskGraph]:
        """For each row, the plain problem over groups: exact if `is_plain`, else a relaxation."""
        graphs: list[TaskGraph] = []
        for times in self.group_times.T:
            graphs.append(TaskGraph(times.copy(), sorted(self._group_arcs), graphs[0].earlier if graphs else None))
        return graphs

    def arranged(self, stations: Ints, least_stations: int = 0) -> Arrangement | None:
        """From each group's station. Crowded ones are split until there are enough. None if there are too many."""
        if len(np.unique(stations)) < least_stations <= len(stations):
            stations = np.unique(stations, return_inverse=True)[1]
            while stations.max() + 1 < least_stations:
                crowded = np.bincount(stations).argmax()
                members = np.flatnonzero(stations == crowded)
                stations[stations > crowded] += 1
                stations[members[len(members) // 2 :]] += 1
        if stations.max() >= len(self.places.stations):
            return None
        return Arrangement.unstaffed(self.mixed, self.places.place_of[stations][self.group_of])

    def plan(self, found: Arrangement) -> Plan:
        """A line that has grown carries its number of stations, by which it is judged."""
        has_grown = self.may_grow and found.stations > (self.station_limit or found.stations)
        found = self._without_gaps(found) if self.has_alike_stations and self.today is None else found
        return with_todays_orders(with_alike_orders(found)).plan(**({"stations": found.stations} if has_grown else {}))

    def _without_gaps(self, found: Arrangement) -> Arrangement:
        if len(self.mixed.seats) and self.mixed.seats.max() >= 0:
            return found
        places, heads, persons = self.places.place_of[: found.stations], found.heads.copy(), found.persons.copy()
        heads[places], persons[places] = found.heads[found.used], found.persons[found.used]
        return replace(found, at=places[np.searchsorted(found.used, found.at)], heads=heads, persons=persons)
