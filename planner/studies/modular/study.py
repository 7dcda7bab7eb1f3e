"""One strategy, or all four side by side. A freer strategy starts from all that the ones it contains have found."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.engines import kernels
from planner.engines.pareto import Point
from planner.engines.run import Run
from planner.evaluation import Evaluation
from planner.model import InputError, Plan, Problem, Result
from planner.model.problems import error, warning
from planner.solving import causes
from planner.solving.findings import Findings
from planner.studies.modular import enumeration
from planner.studies.modular.annealer import KERNEL, Annealer
from planner.studies.modular.archive import Archive
from planner.studies.modular.data import IMPOSSIBLE, STRATEGIES, Freedom, Layout, Modular
from planner.studies.modular.first_layout import first_layout
from planner.studies.modular.model import LayoutModel
from planner.studies.modular.options import STRATEGY_NAMES, Options
from planner.studies.modular.tuning import TUNING

_SHARES_WHEN_COMPARED = {"none": 1, "stations": 2, "configurations": 4, "both": 7}


class Outcome(NamedTuple):
    layouts: list[Layout]
    is_proven: bool
    # On the total time, in ticks.
    bound: int = 0


def solve(findings: Findings) -> Result:
    options = findings.settings.typed(Options)
    settings, run = findings.settings, findings.run
    data = Modular(findings.line, settings, run)
    findings.counts_in(data.scale, data.instance.space_scale)
    if options.reposition == "compare":
        return _compare(data, findings)
    freedom = STRATEGIES[options.reposition]
    _require_homes(data, freedom)
    if plain_causes := _plain_causes(data, freedom):
        return findings.impossible(plain_causes)
    findings.ranking = partial(_rank, options.objective)
    contained = [other for other in STRATEGIES.values() if _contains(freedom, other) and not _plain_causes(data, other)]
    seeds, is_tight = _first_layouts(data, findings), False
    is_middling = not enumeration.is_small(data, freedom) and data.costs.size <= TUNING.most_choices_for_seeding
    if is_middling and contained and kernels.is_compiled(KERNEL) and kernels.load(KERNEL, run):
        found = _from_stricter(data, contained, findings)
        is_tight = not found
        seeds += found or _on_tight_line(data, contained[0], seeds, findings)
    outcome = _search(data, freedom, seeds, findings.offer, run, True, is_tight)
    if outcome.is_proven and not outcome.layouts:
        return causes.explained(findings, lambda: LayoutModel(data, freedom, explain=True).linear)
    if options.objective != "efficiency":
        findings.raise_bound(data.total_time(outcome.bound))
    findings.problems += causes.still_compiling(not outcome.is_proven and not kernels.is_compiled(KERNEL))
    return findings.result(outcome.is_proven)


def _from_stricter(data: Modular, strategies: list[Freedom], findings: Findings) -> list[Layout]:
    """By short coolings. Where they find nothing the line is tight, and only the exact model gets a start."""
    shares = (findings.run.part(findings.run.seconds * TUNING.contained_share) for _ in strategies)
    outcomes = (_search(data, other, [], findings.offer, share, False) for other, share in zip(strategies, shares))
    return [layout for outcome in outcomes for layout in outcome.layouts]


def _on_tight_line(data: Modular, strictest: Freedom, seeds: list[Layout], findings: Findings) -> list[Layout]:
    run, archive = findings.run.part(findings.run.remaining * TUNING.strictest_share), Archive(data, findings.offer)
    if data.possible(strictest).sum() <= TUNING.most_choices_for_model:
        _bound_or_rescue(data, strictest, archive, run.part())
    starts = [*seeds, *archive.layouts]
    return _search(data, strictest, starts, findings.offer, run, False, is_tight=True).layouts if starts else []


def _first_layouts(data: Modular, findings: Findings) -> list[Layout]:
    layout = first_layout(data)
    return [layout] if layout and findings.offer(data.plan(layout), trusted=False) else []


def _rank(objective: str, judged: Evaluation) -> Point:
    index = judged.figures["efficiency_index"]
    point = (judged.figures["total_time"], -math.inf if index is None else -index)
    return {"front": point, "time": (point,), "efficiency": (point[::-1],)}[objective]


def _contains(freer: Freedom, other: Freedom) -> bool:
    return freer != other and freer.stations >= other.stations and freer.configurations >= other.configurations


def _require_homes(data: Modular, freedom: Freedom) -> None:
    unplaced = np.flatnonzero(data.today == IMPOSSIBLE).tolist()
    if unplaced and not freedom.configurations:
        message = 'Where configurations may not move, each needs its "Station" of today; {} has none.'
        raise InputError(
            *(
                error(message.format(data.configurations[c]), data.line.place("Configurations", c, "Station"))
                for c in unplaced
            )
        )


def _plain_causes(data: Modular, freedom: Freedom) -> list[Problem]:
    line, found = data.line, []
    for station in [] if freedom.configurations else sorted(set(range(data.stations)) - set(data.today.tolist())):
        message = (
            f"Station {data.instance.stations[station]} holds no configuration today. Let configurations move, "
            "or place one there."
        )
        found.append(error(message, line.place("Stations", station if line.stations else -1, "Station")))
    if not freedom.configurations and (data.today == IMPOSSIBLE).any():
        found.append(error("Some configurations have no station of today."))
    for t in np.flatnonzero(~data.possible(freedom).any(axis=(1, 2))):
        task = data.instance.tasks[data.tasks[t]]
        where = "at a station that it is allowed" if freedom.configurations else "where it stands today"
        found.append(error(f"{task} has no configuration that can do it {where}.", line.task_place(task), (task,)))
    return found


def _search(
    data: Modular,
    freedom: Freedom,
    seeds: Iterable[Layout],
    offer: Callable[[Plan], object],
    run: Run,
    with_model: bool,
    is_tight: bool = False,
) -> Outcome:
    archive = Archive(data, offer)
    for layout in seeds:
        archive.add_layout(layout)
    possible = data.possible(freedom)
    bound = int(np.where(possible, data.costs, data.costs.max()).min(axis=(1, 2)).sum())
    if enumeration.is_small(data, freedom):
        is_complete = enumeration.enumerate_layouts(data, freedom, run, archive.add)
        archive.publish()
        return Outcome(
            archive.layouts, is_complete, int(archive.least_total) if is_complete and archive.layouts else bound
        )
    race, verdicts = run.part(), []

    def anneal(number: int) -> None:
        if number == 0 and with_model and possible.sum() <= TUNING.most_choices_for_model:
            verdicts.append(_bound_or_rescue(data, freedom, archive, race))
        if not race.over and (kernel := kernels.load(KERNEL, race)):
            annealer = Annealer(data, freedom, archive, kernel, run.seed * 64 + number)
            if is_tight and archive.layouts:
                annealer.refine(race, most_price=TUNING.tight_price)
            else:
                annealer.search(race, number)

    race.side_by_side(*(partial(anneal, number) for number in range(run.threads)))
    if None in verdicts:
        return Outcome([], True)
    bound = max([bound, *filter(None, verdicts)])
    return Outcome(archive.layouts, data.options.objective == "time" and archive.least_total <= bound, bound)


def _bound_or_rescue(data: Modular, freedom: Freedom, archive: Archive, race: Run) -> int | None:
    """A short look for a bound, and a longer one while there is no plan or no annealer. None if there can be none."""
    model = LayoutModel(data, freedom)
    solution = model.solve(
        race.part(race.seconds * TUNING.bound_share),
        archive.add_layout,
        num_workers=1,
        linearization_level=2,
        cp_model_probing_level=0,
    )
    if not (archive.layouts and kernels.is_compiled(KERNEL)) and solution.status != "infeasible":
        rescue = race.part(None if race.threads > 1 else race.remaining / 2)
        with rescue.until(lambda: bool(archive.layouts) and kernels.is_compiled(KERNEL)):
            solution = model.solve(rescue, archive.add_layout)
    if solution.status == "infeasible":
        race.finish()
        return None
    return solution.bound or 0


def _compare(data: Modular, findings: Findings) -> Result:
    _require_homes(data, STRATEGIES["none"])
    run, outcomes = findings.run, dict[Freedom, Outcome]()
    if kernels.is_compiled(KERNEL) and not enumeration.is_small(data, STRATEGIES["both"]):
        kernels.load(KERNEL, run)  # Or loading would take the first strategy's whole share of the time.
    for index, (name, freedom) in enumerate(STRATEGIES.items()):
        findings.start_group(partial(_rank, data.options.objective))
        seeds = [
            layout for other, outcome in outcomes.items() if _contains(freedom, other) for layout in outcome.layouts
        ]
        share = _SHARES_WHEN_COMPARED[name] / sum(list(_SHARES_WHEN_COMPARED.values())[index:])

        def offer(plan: Plan, name: str = name) -> None:
            findings.offer(replace(plan, asked={"reposition": name}))

        blocked = _plain_causes(data, freedom)
        outcome = Outcome([], bool(blocked))
        # On a busy computer a small share can pass before the search has started, so it gets a second, larger one.
        for part in (share, 0.4):
            if not outcome.layouts and not outcome.is_proven:
                outcome = _search(data, freedom, seeds, offer, run.part(run.remaining * part), True)
        outcomes[freedom] = outcome
        if not outcome.layouts:
            reason = (
                blocked[0].message
                if blocked
                else "no plan keeps the rules."
                if outcome.is_proven
                else "no plan was found in time."
            )
            findings.problems.append(warning(f"{STRATEGY_NAMES[name]}: {reason}"))
    return findings.result(all(outcome.is_proven for outcome in outcomes.values()))
