"""The default method: annealing finds the plans while CP-SAT raises the bound, and finds what annealing misses."""

from functools import partial

from planner.engines import kernels
from planner.engines.run import Run
from planner.solving.instance import Ints
from planner.studies.changeover.annealer import KERNEL, Annealer
from planner.studies.changeover.data import Changeover, Incumbent

# Past these sizes the exact model takes longer to build than it could ever save.
_MOST_TASKS, _MOST_LITERALS = 300, 3000
_SECONDS_PER_ASSIGNMENT = 0.001


def search(data: Changeover, incumbent: Incumbent, start: Ints, run: Run) -> None:
    race = run.part()
    has_exact = data.tasks <= _MOST_TASKS and data.tasks * len(data.pair_counts()) <= _MOST_LITERALS

    def prove_then_anneal() -> None:
        if has_exact:
            _prove(data, incumbent, race)
        _anneal(data, incumbent, start, race, 0)

    with race.until(lambda: incumbent.is_proven):
        if run.threads > 1:
            race.side_by_side(prove_then_anneal, *(partial(_anneal, data, incumbent, start, race, n) for n in range(1, run.threads)))
        else:
            if kernels.is_compiled(KERNEL):
                _anneal(data, incumbent, start, race.part(min(race.remaining / 10, 1.0)), 1)
            if has_exact:
                _prove(data, incumbent, race.part(race.remaining / 2))
            _anneal(data, incumbent, start, race, 0)


def _prove(data: Changeover, incumbent: Incumbent, run: Run) -> None:
    from planner.studies.changeover.exact import ExactModel

    model = ExactModel(data, incumbent, run)

    def is_hopeless() -> bool:
        """The gap that may still close narrows as time goes; past it, the core is better spent on annealing."""
        share = run.elapsed / run.seconds
        return share > 0.2 and incumbent.score[0] - incumbent.bound > data.costs.mean() * 7 * (1.2 - share)

    first = run.part()
    with first.until(lambda: incumbent.meets_bound or is_hopeless()):
        model.prove_first(first)
    if incumbent.meets_bound and not incumbent.is_proven:
        model.prove_second(run)
    elif not kernels.is_compiled(KERNEL):
        meanwhile = run.part()
        with meanwhile.until(lambda: kernels.is_compiled(KERNEL)):
            model.improve(meanwhile)


def _anneal(data: Changeover, incumbent: Incumbent, start: Ints, run: Run, number: int) -> None:
    """Coolings that grow longer, so that good plans come early, and last a gentle one from the best plan."""
    kernel = None if run.over else kernels.load(KERNEL, run)
    if kernel is None:
        return
    annealer = Annealer(data, incumbent, kernel, run.seed * 64 + number)
    seconds = max(0.02, _SECONDS_PER_ASSIGNMENT * data.products * data.tasks)
    if seconds > 1:
        annealer.cool(incumbent.stations, run.part(min(seconds, run.remaining) / 8), heat=0)
    seconds *= 1 if number else 16
    last_share = run.remaining * 0.15
    while run.remaining > last_share and not run.over:
        left = run.remaining - last_share
        annealer.cool(incumbent.stations if seconds * 4 > left else start, run.part(left if seconds * 2 > left else seconds))
        seconds = min(seconds * 4, max(seconds, run.seconds / 3))
    if not run.over:
        annealer.cool(incumbent.stations, run.part(), heat=0.4)
