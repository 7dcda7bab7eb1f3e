"""Two tasks share a station, or do not. A rule that names a station holds there only."""

from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, Rows
from planner.model import Problem
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    for index, rule in enumerate(judged.line.rules):
        first, second = judged.stations.get(rule.task), judged.stations.get(rule.other)
        if first is None or second is None or (rule.station and rule.station not in (first, second)):
            continue
        if (rule.kind == "together" and first != second) or (rule.kind == "apart" and first == second):
            yield error(f"{rule}.", judged.line.place("Rules", index, "Rule"), (rule.task, rule.other))


def _add_rows(rows: Rows) -> None:
    line = rows.instance.line
    for rule in rows.instance.placement_rules():
        if rule.task not in rows.at or rule.other not in rows.at:
            continue
        reason = error(f"{line.rules[rule.row]}.", line.place("Rules", rule.row, "Rule"))
        for held in rows.holds if rule.station < 0 else rows.holds[rule.station : rule.station + 1]:
            if rule.kind == "together" and (rule.task in held or rule.other in held):
                signs = ((rule.task, 1), (rule.other, -1))
                rows.model.equal({held[task]: sign for task, sign in signs if task in held}, 0, reason)
            elif rule.task in held and rule.other in held:
                rows.model.at_most({held[rule.task]: 1, held[rule.other]: 1}, 1, reason)


CONSTRAINT = Constraint(
    '"together" and "apart" rules',
    lambda line: any(rule.kind != "not next" for rule in line.rules),
    faults=_faults,
    is_about_placement=True,
    add_rows=_add_rows,
)
