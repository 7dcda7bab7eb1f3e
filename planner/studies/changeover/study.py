"""Checks that a plan can exist, then runs the chosen method."""

from planner.engines import kernels
from planner.model import Result
from planner.solving import causes
from planner.solving.contradictions import contradictions
from planner.solving.findings import Findings, best_by
from planner.studies.changeover import annealer, auto, constructive, published_models
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.first_plans import common_plan, first_plans


def solve(findings: Findings) -> Result:
    line, settings, run = findings.line, findings.settings, findings.run
    data = Changeover(line, settings)
    findings.counts_in(data.instance.scale, data.instance.space_scale, data.instance.move_scale)
    findings.ranking = best_by("max_moves", "total_moves") if data.is_minimax else best_by("total_moves")
    if plain_causes := causes.overlong_tasks(line, settings) + causes.homeless_tasks(data.instance):
        return findings.impossible(plain_causes)
    for p, cycle in enumerate(data.cycles):
        if clashes := contradictions(data.instance, [p], range(data.tasks), [cycle]):
            return findings.impossible(clashes)
    if any(graph.times.max() > cycle for graph, cycle in zip(data.graphs, data.cycles)):
        return findings.result(proven=False)  # Only through rounding.
    start = first_plans(data, findings)
    if isinstance(start, Result):
        return start
    incumbent = Incumbent(data, findings)
    incumbent.raise_bound(0)
    if settings.method != "constructive" or data.products == 1:
        incumbent.offer(start)
    if incumbent.is_proven:
        pass
    elif settings.method == "auto":
        if (common := common_plan(data, run)) is not None:
            incumbent.offer(common)
        else:
            auto.search(data, incumbent, start, run)
            findings.problems += causes.still_compiling(
                not incumbent.is_proven and not kernels.is_compiled(annealer.KERNEL)
            )
    elif settings.method == "milp":
        published_models.solve_milp(data, incumbent, run)
    elif settings.method == "constructive":
        constructive.construct(data, incumbent, run)
    else:
        constructive.construct(data, incumbent, run.part(min(run.remaining / 10, data.tasks / 50)))
        published_models.halt_and_fix(data, incumbent, run)
    incumbent.publish()
    return findings.result(incumbent.is_proven)
