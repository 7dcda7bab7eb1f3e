"""A plan as the numbers that the kernel draws from."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from planner.evaluation import Evaluation
from planner.model import Line
from planner.model.loads import StationLoad
from planner.model.numbers import SECONDS_PER_UNIT
from planner.studies.simulation import tuning


def _apportioned(shares: list[Fraction], parts: int) -> list[int]:
    """By largest remainders, with at least one of each product that has a demand."""
    counts = [max(math.floor(share * parts), int(share > 0)) for share in shares]
    short_first = sorted(range(len(shares)), key=lambda product: counts[product] - shares[product] * parts)
    for product in short_first[: max(0, parts - sum(counts))]:
        counts[product] += 1
    return counts


class Floor:
    """The stations in use, in line order. `variation` is the share assumed for manual work without a deviation."""

    def __init__(self, line: Line, evaluation: Evaluation, variation: float) -> None:
        self.line, self._variation, self._loads = line, variation, evaluation.loads
        shares = [line.demand_shares[product] for product in self._loads]
        self.shares = (
            [share / sum(shares) for share in shares] if any(shares) else [Fraction(1, len(shares))] * len(shares)
        )
        columns = [own for own in zip(*self._loads.values()) if any(at.steps for at in own)]
        self._columns, self.stations = columns, [own[0].station for own in columns]
        self.servers = [max(at.servers for at in own) for own in columns]
        self.buffers = tuple(line.station(name).buffer for name in self.stations[:-1])
        self.hour = 3600 / SECONDS_PER_UNIT[line.time_unit or "s"]
        works = (sum(share * at.load for share, at in zip(self.shares, own)) for own in columns)
        self.mean_cycle = float(max((work / count for work, count in zip(works, self.servers)), default=0))
        takts = [evaluation.takt[product] for product in self._loads]
        self.takt = float(sum(share * (takt or 0) for share, takt in zip(self.shares, takts))) if all(takts) else 0

    def mix(self) -> list[int]:
        """The parts of each product in one turn of the sequence, enough to load the stations as the demand does."""
        loads = np.array([[float(at.load) / count for at in own] for own, count in zip(self._columns, self.servers)])
        shares, whole_turn = np.array(self.shares, float), math.lcm(*(share.denominator for share in self.shares))
        parts = tuning.USUAL_SEQUENCE
        while True:
            counts = _apportioned(self.shares, min(parts, whole_turn))
            error = np.abs(loads @ (np.array(counts) / sum(counts) - shares)).max()
            if error <= tuning.MIX_PRECISION * self.mean_cycle or parts >= tuning.MOST_PARTS:
                return counts
            parts = min(2 * parts, tuning.MOST_PARTS)

    def failures_a_part(self) -> list[float]:
        """By station, for its heaviest product."""
        records = map(self.line.station, self.stations)
        heaviest = (float(max(at.load for at in own)) for own in self._columns)
        return [load / at.mtbf if at.mtbf and at.mttr else 0.0 for at, load in zip(records, heaviest)]

    def _draws(self, at: StationLoad) -> list[tuple[float, float]]:
        """(mean, deviation) of the tasks that vary; a deviation of 0 stands for exponential."""
        kind, found = self.line.time_distribution, []
        # Where operator and machine work side by side, their tasks share the time of the slower of the two.
        overlap = (at.load - at.adjustment - at.exchange) / (sum(step.work.total for step in at.steps) or 1)
        for step in (step for step in at.steps if step.work.total and kind != "fixed"):
            stated = self.line.task(step.task).deviation
            deviation = self._variation * float(min(step.work.operator, step.work.total)) if stated is None else stated
            if kind == "exponential" or deviation:
                found.append(
                    (float(step.work.total * overlap), 0 if kind == "exponential" else deviation * float(overlap))
                )
        return found

    def model(self, kernel: Any) -> Any:
        shape = (len(self.stations), len(self._loads))
        fixed, first, last = np.zeros(shape), np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        draws: list[tuple[float, float]] = []
        for station, own in enumerate(self._columns):
            for product, at in enumerate(own):
                varying = self._draws(at)
                fixed[station, product] = max(0.0, float(at.load) - sum(mean for mean, _ in varying))
                first[station, product], last[station, product] = len(draws), len(draws) + len(varying)
                draws += varying
        means, deviations = np.array(draws, float).reshape(-1, 2).T
        shapes = np.sqrt(np.log1p((deviations / means) ** 2))
        records = list(map(self.line.station, self.stations))
        shift = float(self.line.available_time or tuning.SHIFT_HOURS * self.hour) if self.takt else 0.0
        return kernel.Model(
            fixed=fixed,
            first=first,
            last=last,
            scale=means * np.exp(-(shapes**2) / 2),
            shape=shapes,
            servers=np.array(self.servers, np.int64),
            buffers=np.array([*self.buffers, 0], np.int64),
            mtbf=np.array([(at.mttr and at.mtbf) or 0 for at in records], float),
            mttr=np.array([at.mttr or 0 for at in records], float),
            sequence=kernel.level(np.array(self.mix(), np.int64)),
            shift_length=shift,
            shift_demand=float(math.floor(round(shift / (self.takt or 1), 6))),
        )
