"""Today's line against a proposed plan: what a manager needs in order to decide."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from planner.evaluation import changes, limits, wording
from planner.evaluation.breakdowns import machines_needed
from planner.evaluation.judge import Evaluation, evaluate
from planner.evaluation.moves import tasks_leaving
from planner.evaluation.proposal import cycle_of, overrun
from planner.evaluation.spec import NumberFormat
from planner.evaluation.station_order import merged
from planner.evaluation.today import Today, assumptions, basis, today_beside
from planner.model import Line, Plan, Settings
from planner.model.loads import mean_loads, stations_in_use
from planner.model.numbers import ZERO, counted, exact, listed, shown

_MONTHS = 12


class Row(NamedTuple):
    label: str
    unit: str
    decimals: int
    today: Fraction
    proposed: Fraction
    change: str

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


class Decision:
    """Both sides are judged on one basis. `judged` is the plan's evaluation, where that is at hand."""

    def __init__(
        self, line: Line, settings: Settings, today: Today, plan: Plan, number: NumberFormat, judged: Evaluation | None
    ) -> None:
        self.line, self.settings, self._number = line, plan.settings_from(settings), number
        self._today, self._plans = today, (today.plan, plan)
        self.sides = [evaluate(line, today.plan, today.settings), judged or evaluate(line, plan, settings)]
        takts = (limits.takt(line, self.settings, product) for product in self.sides[1].loads)
        self.takt = min(filter(None, takts), default=None) if settings.traits.takt != "none" else None

    @classmethod
    def of(
        cls, line: Line, settings: Settings, plan: Plan, number: NumberFormat = shown, judged: Evaluation | None = None
    ) -> "Decision | None":
        """None where there is no current line, or the plan is that line."""
        today = None if settings.is_as_it_stands or plan.measured else today_beside(line, plan.settings_from(settings))
        if today is None or not plan.products.keys() <= today.plan.products.keys():
            return None
        return cls(line, settings, today, plan, number, judged)

    def _per_year(self, side: Evaluation) -> Fraction | None:
        return self.line.per_year(cycle_of(side), stations_in_use(side.loads))

    def _operators(self, side: Evaluation) -> Fraction | None:
        stated = [
            count for name in stations_in_use(side.loads) if (count := self.line.station(name).operators) is not None
        ]
        return side.figures.get("operators") or (sum(map(exact, stated), ZERO) if stated else None)

    @cached_property
    def yearly_demand(self) -> Fraction | None:
        """One part for each takt of the opening hours."""
        line, shares = self.line, self.line.demand_shares
        takts = [limits.takt(line, self.settings, product) for product in shares]
        mean = sum((share * (takt or ZERO) for share, takt in zip(shares.values(), takts)), ZERO)
        return line.per_year(mean) if all(takts) else None

    def _yearly_cost(self, side: Evaluation) -> Fraction | None:
        cost = side.figures.get("cost_per_part")
        return cost * self.yearly_demand if cost and self.yearly_demand else None

    def _change(self, today: Fraction, proposed: Fraction, is_count: bool) -> str:
        if today == proposed or not (today or is_count):
            return ""
        size = abs(proposed - today) if is_count else round(100 * abs(proposed / today - 1), 1)
        return f"{'+' if proposed > today else '−'}{self._number(float(size))}{'' if is_count else ' %'}"

    @cached_property
    def rows(self) -> list[Row]:
        line, sides = self.line, self.sides
        # Label, unit, decimals, whether the change is a count, and the two values.
        figures: list[tuple[str, str, int, bool, list[Fraction | None]]] = [
            ("Cycle time", line.time_unit or "", 2, False, [cycle_of(side) for side in sides]),
            ("Parts an hour", "", 1, False, [line.per_hour(cycle_of(side)) for side in sides]),
            ("Parts a year at most", "", 0, False, list(map(self._per_year, sides))),
            ("Operators", "", 2, True, list(map(self._operators, sides))),
            ("Stations", "", 0, True, [Fraction(len(stations_in_use(side.loads))) for side in sides]),
            ("Machines", "", 0, True, [side.figures.get("machines") for side in sides]),
            ("Cost per part", line.currency, 2, False, [side.figures.get("cost_per_part") or None for side in sides]),
            ("Cost a year at takt", line.currency, 0, False, list(map(self._yearly_cost, sides))),
            ("Most moves at a changeover", "", 2, True, [side.figures.get("max_moves") for side in sides]),
        ]
        rows = [
            Row(label, unit, decimals, today, proposed, self._change(today, proposed, is_count))
            for label, unit, decimals, is_count, (today, proposed) in figures
            if today is not None and proposed is not None and (today or proposed or label == "Cycle time")
        ]
        share = overrun(line, self.settings, sides[1])
        verdict = "" if share is None else "meets takt" if share <= 1 else "misses takt"
        return [rows[0]._replace(change=", ".join(filter(None, [rows[0].change, verdict]))), *rows[1:]]

    def texts(self) -> list[list[str]]:
        def text(value: Fraction, decimals: int) -> str:
            rounded = round(value, decimals if value >= 1 else 4)
            return self._number(float(rounded)) if decimals else _grouped(rounded)

        return [
            [row.title, text(row.today, row.decimals), text(row.proposed, row.decimals), row.change]
            for row in self.rows
        ]

    @cached_property
    def to_buy(self) -> list[str]:
        return _only_in(self.sides[1], self.sides[0])

    @cached_property
    def investment(self) -> Fraction:
        return sum((exact(self.line.station(name).investment or 0) for name in self.to_buy), ZERO)

    @cached_property
    def yearly_saving(self) -> Fraction | None:
        """Without depreciation, which would count the purchase a second time."""
        owned = replace(self.line, stations=tuple(replace(at, investment=None) for at in self.line.stations))
        sides = zip(self._plans, (self._today.settings, self.settings))
        today, proposed = (self._yearly_cost(evaluate(owned, plan, settings)) for plan, settings in sides)
        return None if today is None or proposed is None else today - proposed

    def _payback(self) -> str:
        if not self.investment:
            return ""
        price, saving = f", for {_grouped(self.investment)} {self.line.currency}".rstrip(), self.yearly_saving
        if saving is None or saving <= 0:
            return price + (
                "" if saving is None else "; running costs do not fall, so only the added output can repay it"
            )
        return f"{price}; pays back in {counted(max(1, round(_MONTHS * self.investment / saving)), 'month')}"

    @cached_property
    def moved_tasks(self) -> list[str]:
        return tasks_leaving(self.line, self._plans[1])

    def actions(self) -> Iterator[str]:
        # Resources are added and retired; places in a line are opened and closed.
        are_resources = self.settings.traits.chooses_stations
        if self.to_buy and not are_resources:
            yield f"To open: {changes.openings(*self._plans, self.to_buy)}."
        if self.to_buy and (are_resources or self.investment):
            yield f"To {'buy' if self.investment else 'add'}: {_stations(self.to_buy)}{self._payback()}."
        if retired := _only_in(*self.sides):
            yield f"To {'retire' if are_resources else 'close'}: {_stations(retired)}."
        had, needs = (machines_needed(self.line, plan) for plan in self._plans)
        for verb, more, fewer in (("buy", needs, had), ("retire", had, needs)):
            if kinds := [f"{n - fewer.get(kind, 0)} × {kind}" for kind, n in more.items() if n > fewer.get(kind, 0)]:
                yield f"Machines to {verb}: {listed(kinds)}."
        moved = self.moved_tasks
        yield f"{counted(len(moved), 'task')} to move: {listed(moved, 14)}." if moved else "No task moves."
        yield from changes.new_task_places(self.line, self._plans[1])
        yield from changes.new_orders(self.line, *self._plans)
        if self.settings.traits.counts_operators:
            yield from changes.staff_changes(self.line, *self._plans)
        if broken := self.sides[1].broken:
            yield f"The proposal breaks {counted(len(broken), 'rule')}: {broken[0].message}"

    def remarks(self) -> Iterator[str]:
        """What the figures rest on, and what to fill in for those that are left out."""
        line, has_cost = self.line, bool(self.sides[1].figures.get("cost_per_part"))
        if unplaced := wording.unplaced_text(line):
            yield f"{unplaced}, so today's figures are without that work."
        if sentences := basis(line, self.settings, self._number):
            yield f"Both sides are measured alike. {' '.join(sentences)}"
        yield from assumptions(line, self._today)
        if self.yearly_demand and has_cost:
            yield f"A year at takt is {_grouped(self.yearly_demand)} parts. Both sides count costs alike."
        if self.yearly_demand and (most := self._per_year(self.sides[1])) and most < self.yearly_demand:
            yield "At its OEE and opening hours, the proposal makes fewer parts a year than the takt asks for."
        lacking = {
            "Time unit, for output": not line.time_unit,
            "Opening hours per year, for yearly figures": not line.opening_hours_per_year,
            "Cycle time, for the takt": not self.takt,
            "Operators on the Stations sheet": self._operators(self.sides[1]) is None,
        }
        if missing := [what for what, lacks in lacking.items() if lacks]:
            yield f"Fill in: {'; '.join(missing)}."
        if not has_cost:
            yield f"For costs, give them on the Stations sheet and run {wording.study_with('cost_per_part')}."

    @property
    def _shows_mean(self) -> bool:
        return len(self.line.product_names) > 1 and limits.mean_fits(self.line, self.settings)

    @property
    def pace_name(self) -> str:
        if self._shows_mean:
            return "average load"
        return "heaviest load" if len(self.line.product_names) > 1 else "load"

    def paces(self) -> list[dict[str, Fraction]]:
        """For each side, in line order: station -> the load that is held to the takt."""
        return [self._paces_of(side) for side in self.sides]

    def _paces_of(self, side: Evaluation) -> dict[str, Fraction]:
        if self._shows_mean:
            means = mean_loads(self.line, side.loads)
            return {name: means[name] for name in _in_line_order(side)}
        found = dict.fromkeys(_in_line_order(side), ZERO)
        for at in (at for stations in side.loads.values() for at in stations if at.steps):
            found[at.station] = max(found[at.station], at.pace)
        return found

    def stations(self) -> list[str]:
        """Those of both sides, in line order."""
        today, proposed = map(_in_line_order, self.sides)
        return [name for name in merged(self.line.known_stations, proposed) if name in today or name in proposed]


def _in_line_order(side: Evaluation) -> list[str]:
    """The stations in use, including those that the first product passes by."""
    used = set(stations_in_use(side.loads))
    return list(dict.fromkeys(at.station for own in side.loads.values() for at in own if at.station in used))


def _only_in(side: Evaluation, other: Evaluation) -> list[str]:
    shared = set(stations_in_use(other.loads))
    return [name for name in _in_line_order(side) if name not in shared]


def _grouped(value: Fraction) -> str:
    """With spaces between thousands, which no regional format can misread."""
    return f"{round(value):,}".replace(",", "\N{NO-BREAK SPACE}")


def _stations(names: list[str]) -> str:
    return listed(map(changes.station_name, names))
