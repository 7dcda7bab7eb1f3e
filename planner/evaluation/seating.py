"""Who works where today, where the workbook names people but does not give every station's."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from planner.constraints.peak_limit import mean_fits
from planner.model import Line, Settings, StationPlan

Layouts = Mapping[str, Sequence[StationPlan]]
# (station, person) -> the station's time with that person, where they can do all its tasks.
Paces = dict[tuple[str, str], float]


def seats_today(line: Line, settings: Settings, layouts: Layouts) -> dict[str, str]:
    """Station -> person. Those with no stated seat go where the line runs fastest, so that no plan gains by seating.

    A station that none of them can staff is left out.
    """
    stated = {station: person for person, station in line.seats.items()}
    vacant = [at.station for at in next(iter(layouts.values())) if at.station not in stated]
    free = [person for person in line.people if person not in line.seats]
    if not vacant or not free:
        return stated
    paces = _paces(line, settings, layouts, vacant, free)
    steps, most = sorted(set(paces.values())), len(_matched(paces, float("inf")))
    slowest = bisect_left(steps, most, key=lambda pace: len(_matched(paces, pace)))
    return stated | (_matched(paces, steps[slowest]) if steps else {})


def _matched(paces: Paces, slowest: float) -> dict[str, str]:
    """Numbered, since the matching of named nodes would differ from run to run."""
    import networkx as nx

    pairs = [pair for pair, pace in paces.items() if pace <= slowest]
    stations, people = (list(dict.fromkeys(pair[side] for pair in pairs)) for side in (0, 1))
    station_numbers, person_numbers = ({name: n for n, name in enumerate(own)} for own in (stations, people))
    graph = nx.Graph([(station_numbers[at], len(stations) + person_numbers[who]) for at, who in pairs])
    mates = nx.bipartite.hopcroft_karp_matching(graph, range(len(stations))) if pairs else {}
    return {name: people[mates[n] - len(stations)] for n, name in enumerate(stations) if n in mates}


def _paces(line: Line, settings: Settings, layouts: Layouts, stations: list[str], people: list[str]) -> Paces:
    shares = [float(line.demand_shares[product]) for product in layouts] if mean_fits(line, settings) else None
    paces, vacant = {}, set(stations)
    for by_product in zip(*layouts.values()):
        if (station := by_product[0].station) not in vacant:
            continue
        works = [_StationWork(line, product, at) for product, at in zip(layouts, by_product)]
        for person in people:
            times = [time for work in works if (time := work.time_by(person)) is not None]
            if len(times) == len(works):
                paces[station, person] = sum(map(float.__mul__, shares, times)) if shares else max(times)
    return paces


class _StationWork:
    """One product's tasks at a station. The standard times are added up once, for all the people who are tried."""

    def __init__(self, line: Line, product: str, at: StationPlan) -> None:
        self._line, self._product, self._station = line, product, at.station
        self._personal = [task for task in at.tasks if task in line.personal_times]
        standard = [line.work(task, product, at.station) for task in at.tasks if task not in line.personal_times]
        self._by_hand = sum(float(work.operator) for work in standard if work)
        self._rest = sum(float(work.total - work.operator) for work in standard if work)
        self._machines = {line.task(task).machine.casefold() for task in at.tasks} - {""}

    def time_by(self, name: str) -> float | None:
        person = self._line.people[name]
        if person.machines and not self._machines <= set(map(str.casefold, person.machines)):
            return None
        own = [self._line.work_by(name, task, self._product, self._station) for task in self._personal]
        if not all(own):
            return None
        return self._by_hand / person.efficiency + self._rest + sum(float(work.total) for work in own if work)
