"""Checks that a plan can exist, then runs the chosen method."""

from planner.engines import kernels
from planner.evaluation import evaluate
from planner.model import Result
from planner.solving import causes
from planner.solving.brief import KERNEL
from planner.solving.contradictions import contradictions
from planner.solving.findings import Findings, best_by
from planner.solving.instance import Ints
from planner.studies.changeover import auto, constructive, published_models, staying
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.first_plans import common_plan, first_plans
from planner.studies.changeover.options import Options


def solve(findings: Findings) -> Result:
    options = findings.settings.typed(Options)
    line, settings, run = findings.line, findings.settings, findings.run
    data = Changeover(line, settings, run)
    findings.counts_in(data.instance.scale, data.instance.space_scale, data.instance.move_scale)
    findings.ranking = best_by("max_moves", "total_moves") if data.is_minimax else best_by("total_moves")
    if plain_causes := causes.overlong_tasks(line, settings) + causes.homeless_tasks(data.instance):
        return findings.impossible(plain_causes)
    for p, cycle in enumerate(data.cycles):
        if clashes := contradictions(data.instance, [p], range(data.tasks), [cycle]):
            return findings.impossible(clashes)
    if any(graph.times.max() > cycle for graph, cycle in zip(data.graphs, data.cycles)):
        return findings.result(proven=False)  # Only through rounding.
    incumbent = Incumbent(data, findings)
    start = first_plans(data, incumbent, findings)
    if isinstance(start, Result):
        return start
    incumbent.raise_bound(0)
    if data.today is not None and not evaluate(line, data.plan(data.today, incumbent.order), settings).broken:
        incumbent.offer(data.today)
    if options.method != "constructive" or data.products == 1:
        incumbent.offer(start)
    try:
        if not incumbent.is_proven:
            _search(data, incumbent, start, findings)
    finally:
        if not len(incumbent.stations):
            incumbent.offer(start)  # The constructive method may build nothing that keeps the rules.
        incumbent.publish()
    findings.is_proven = incumbent.is_proven
    try:
        staying.stay_home(data, incumbent, run.part(max(run.remaining / 3, staying.seconds_kept_back(data, run))))
    finally:
        incumbent.publish()
    return findings.result(incumbent.is_proven)


def _search(data: Changeover, incumbent: Incumbent, start: Ints, findings: Findings) -> None:
    method, whole = data.options.method, findings.run
    run = whole.part(whole.remaining - staying.seconds_kept_back(data, whole))
    if method == "auto" and (common := common_plan(data, run)) is not None and data.is_filled(common[0]):
        incumbent.offer(common)
    elif data.instance.is_huge:
        incumbent.offer(start)
        findings.problems.append(causes.too_large_to_search())
    elif method == "auto":
        auto.search(data, incumbent, start, run)
        findings.problems += causes.still_compiling(not incumbent.is_proven and not kernels.is_compiled(KERNEL))
    elif method == "milp":
        published_models.solve_milp(data, incumbent, run)
    elif method == "constructive":
        constructive.construct(data, incumbent, run)
    else:
        constructive.construct(data, incumbent, run.part(min(run.remaining / 10, data.tasks / 50)))
        published_models.halt_and_fix(data, incumbent, run)
