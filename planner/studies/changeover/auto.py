"""The default method: annealing finds the plans while CP-SAT raises the bound, and finds what annealing misses."""

import sys
from functools import partial

from planner.engines import kernels
from planner.engines.run import Run
from planner.solving.brief import KERNEL
from planner.solving.instance import Ints
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.first_plans import aligned_start
from planner.studies.changeover.tuning import TUNING


def _is_worth_proving(data: Changeover, run: Run) -> bool:
    literals = data.tasks * len(data.pair_counts())
    if data.tasks > TUNING.most_tasks_for_proof or literals > TUNING.most_literals_for_proof:
        return False
    loading = 0 if "planner.engines.cpsat" in sys.modules else TUNING.solver_loading_seconds
    has_time = run.remaining > literals * TUNING.seconds_per_literal + loading
    return has_time or literals <= TUNING.trivial_literals or not kernels.is_compiled(KERNEL)


def _suits_second_model(data: Changeover) -> bool:
    is_small_pair = data.products == 2 and data.tasks <= TUNING.most_tasks_for_second_model
    return is_small_pair and data.instance.is_plain and not data.fills_stations


def search(data: Changeover, incumbent: Incumbent, start: Ints, run: Run) -> None:
    race, proves = run.part(), _is_worth_proving(data, run)
    anneal = partial(_anneal, data, incumbent, start)

    def head_start() -> None:
        anneal(race.part(min(TUNING.head_start_seconds, race.seconds * TUNING.head_start_share)), 1)

    def prove_then_anneal() -> None:
        if proves:
            _prove(data, incumbent, race)
        anneal(race, 0)

    def anneal_and_help_prove() -> None:
        if proves and _suits_second_model(data):
            head_start()
            if not race.over:
                _prove(data, incumbent, race.part(race.remaining * TUNING.second_model_share), spelled_out=True)
        anneal(race, 1)

    def in_turn() -> None:
        if proves and kernels.is_compiled(KERNEL):
            head_start()
        if proves:
            _prove(data, incumbent, race.part(race.remaining / 2))
        anneal(race, 1)

    others = [partial(anneal, race, number) for number in range(2, run.threads)]
    with race.until(lambda: incumbent.is_proven):
        race.side_by_side(*([prove_then_anneal, anneal_and_help_prove, *others] if run.threads > 1 else [in_turn]))


def _prove(data: Changeover, incumbent: Incumbent, run: Run, spelled_out: bool = False) -> None:
    from planner.studies.changeover.exact import ExactModel

    model = ExactModel(data, incumbent, run, spelled_out)

    def is_hopeless() -> bool:
        """The gap that may still close narrows as time goes; past it, the core is better spent on annealing."""
        share, grace = run.elapsed / run.seconds, TUNING.proof_grace_share
        closable = float(data.costs.mean()) * TUNING.closable_moves * (1 + grace - share)
        return share > grace and incumbent.score[0] - incumbent.bound > closable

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
    if run.over or not kernels.load(KERNEL, run):
        return
    from planner.studies.changeover.cooler import Cooler, problem_of

    annealer = Cooler(data, incumbent, problem_of(data), run.seed * 64 + number + round(run.seconds) * 1000)
    run, growth = run.part(), TUNING.cooling_growth  # The schedule fits the time that loading has left.
    seconds = max(TUNING.shortest_cooling, TUNING.seconds_per_assignment * data.products * data.tasks)
    if number == 1 and (aligned := aligned_start(data, run)) is not None:
        annealer.cool(aligned, run.part(min(seconds, run.remaining * TUNING.aligned_share)), heat=0)
    has_one_cooling = seconds * growth > run.seconds
    if has_one_cooling and number % 2 == 0 and data.products * data.stations >= TUNING.least_stations_to_gather:
        annealer.gather(incumbent.stations, run.part())
        annealer.cool(incumbent.stations, run.part(), heat=0)
    elif has_one_cooling:
        annealer.cool(incumbent.stations, run.part(run.remaining * TUNING.quench_share), heat=0)
        annealer.cool(incumbent.stations, run.part(), TUNING.polishing_heat if number % 2 else 1.0)
    # The first thread comes late from the proof, when short coolings have nothing more to give.
    seconds *= 1 if number else growth**2
    polishing = run.remaining * TUNING.polishing_share
    while run.remaining > polishing and not run.over:
        left = run.remaining - polishing
        origin = incumbent.stations if seconds * growth > left else start
        annealer.cool(origin, run.part(left if seconds * 2 > left else seconds))
        seconds = min(seconds * growth, max(seconds, run.seconds * TUNING.longest_cooling_share))
    if not run.over:
        annealer.cool(incumbent.stations, run.part(), TUNING.polishing_heat)
