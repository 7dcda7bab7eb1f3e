"""The front of machines against cycle time."""

from fractions import Fraction

from planner.engines.run import Run
from planner.model import InputError
from planner.model.problems import error
from planner.solving.findings import Findings, front_of
from planner.studies.transfer.data import Sequences, Transfer
from planner.studies.transfer.exact import ExactModel
from planner.studies.transfer.search import CycleSearch

_MOST_TASKS, _MOST_MACHINES = 10, 12
# A line too large for the whole front is sampled at these multiples of its cycle time.
_LADDER = tuple(Fraction(step, 20) for step in (20, 18, 22, 16, 25, 14, 28, 12, 32, 19, 21, 17, 10, 40))


def trace_front(data: Transfer, findings: Findings) -> bool:
    """Returns whether the front is complete."""
    line, run = data.line, findings.run
    if not line.max_machines_per_station:
        raise InputError(
            error(
                'The front needs "Max machines per station" on the Line sheet.',
                line.setting_place("Max machines per station"),
            )
        )
    findings.ranking = front_of("cycle_time", "machines")
    is_small = len(data.tasks) <= _MOST_TASKS and data.options.method == "auto"
    if (is_small or data.options.method == "exact") and line.max_machines_per_station <= _MOST_MACHINES:
        return _exact_front(data, findings, run)
    middle = data.cycle or data.instance.scale.value(data.horizon) / data.stations
    previous: list[Sequences] = []
    for index, multiple in enumerate(_LADDER):
        if run.over:
            break
        search = CycleSearch(data, findings, middle * multiple)
        for sequences in previous:
            search.offer(sequences)
        search.run(run.part(run.remaining / (len(_LADDER) - index) * (1 if index else 3)))
        previous += [search.best] if search.best else []
    return False


def _exact_front(data: Transfer, findings: Findings, run: Run) -> bool:
    """The fewest machines that beat the last pace, then the best pace on that many."""
    pace = data.instance.scale.value(data.horizon + 1)
    while pace:
        reached: list[Fraction] = []

        def found(sequences: Sequences, cycle: Fraction, reached: list[Fraction] = reached) -> None:
            reached.append(data.pace(sequences, data.machines(sequences, data.capacities(cycle))))
            findings.offer(data.plan(sequences, cycle))

        model = ExactModel(data, data.capacities(pace, strictly_under=True, all_sizes=True))
        fewest = model.fewest_machines(run, lambda _: None)
        if fewest.status != "optimal":
            return fewest.status == "infeasible"
        if model.shortest_cycle(fewest.bound or 0, run, found).status != "optimal":
            return False
        pace = min(reached)
    return True
