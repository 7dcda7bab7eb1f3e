"""The default method: annealing finds the plans while CP-SAT raises the bound, and finds what annealing misses."""

from functools import partial

from planner.engines import kernels
from planner.engines.run import Run
from planner.solving.instance import Ints
from planner.studies.changeover.annealer import KERNEL, Annealer
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.first_plans import aligned_start

# Past these sizes the exact model takes longer to build than it could ever save.
_MOST_TASKS, _MOST_LITERALS = 300, 3000
_MOST_TASKS_FOR_SECOND_MODEL = 70
_SECONDS_PER_ASSIGNMENT = 0.001


def search(data: Changeover, incumbent: Incumbent, start: Ints, run: Run) -> None:
    race = run.part()
    has_exact = data.tasks <= _MOST_TASKS and data.tasks * len(data.pair_counts()) <= _MOST_LITERALS

    def prove_then_anneal() -> None:
        if has_exact:
            _prove(data, incumbent, race)
        _anneal(data, incumbent, start, race, 0)

    def anneal_and_help_prove() -> None:
        if (
            has_exact
            and data.instance.is_plain
            and not data.fills_stations
            and data.products == 2
            and data.tasks <= _MOST_TASKS_FOR_SECOND_MODEL
        ):
            _anneal(data, incumbent, start, race.part(min(1.0, race.seconds / 8)), 1)
            if not race.over:
                _prove(data, incumbent, race.part(race.remaining * 0.7), spelled_out=True)
        _anneal(data, incumbent, start, race, 1)

    with race.until(lambda: incumbent.is_proven):
        if run.threads > 1:
            race.side_by_side(
                prove_then_anneal,
                anneal_and_help_prove,
                *(partial(_anneal, data, incumbent, start, race, n) for n in range(2, run.threads)),
            )
        else:
            if has_exact and kernels.is_compiled(KERNEL):
                _anneal(data, incumbent, start, race.part(min(race.remaining / 10, 1.0)), 1)
            if has_exact:
                _prove(data, incumbent, race.part(race.remaining / 2))
            _anneal(data, incumbent, start, race, 1)


def _prove(data: Changeover, incumbent: Incumbent, run: Run, spelled_out: bool = False) -> None:
    from planner.studies.changeover.exact import ExactModel

    model = ExactModel(data, incumbent, run, spelled_out)

    def is_hopeless() -> bool:
        """The gap that may still close narrows as time goes; past it, the core is better spent on annealing."""
        share = run.elapsed / run.seconds
        return share > 0.2 and incumbent.score[0] - incumbent.bound > float(data.costs.mean()) * 7 * (1.2 - share)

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
    annealer = Annealer(data, incumbent, kernel, run.seed * 64 + number + round(run.seconds) * 1000)
    seconds = max(0.02, _SECONDS_PER_ASSIGNMENT * data.products * data.tasks)
    if number == 1 and (aligned := aligned_start(data, run)) is not None:
        annealer.cool(aligned, run.part(min(seconds, run.remaining / 5)), heat=0)
    if seconds * 4 > run.seconds:
        # There is time for one cooling only. The threads start it at different heats.
        annealer.cool(incumbent.stations, run.part(run.remaining / 8), heat=0)
        annealer.cool(incumbent.stations, run.part(), heat=(1.0, 0.4)[number % 2], mends=5)
    seconds *= 1 if number else 16
    last_share = run.remaining * 0.15
    while run.remaining > last_share and not run.over:
        left = run.remaining - last_share
        annealer.cool(
            incumbent.stations if seconds * 4 > left else start, run.part(left if seconds * 2 > left else seconds)
        )
        seconds = min(seconds * 4, max(seconds, run.seconds / 3))
    if not run.over:
        annealer.cool(incumbent.stations, run.part(), heat=0.4)
