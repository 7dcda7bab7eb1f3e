"""A broken limit is allowed at a price, which rises while it lasts and sinks while the limit holds."""

from planner.engines.dice import below
from planner.engines.kernels import inlined
from planner.solving.search.kernel.best import most_moves
from planner.solving.search.kernel.evaluator import faults_of, overload_of, weigh_station
from planner.solving.search.kernel.records import MOST_MOVES, NO_LIMIT, Aim, Problem, State
from planner.solving.search.kernel.trial import count_excess

# The most for a tick of overload. A fault is priced in typical tasks, and a station or an operator may cost far more.
_MOST_PRICE, _MOST_COUNT_PRICE = 200.0, 1e7


@inlined
def _adapted(price: float, factor: float, least: float, most: float) -> float:
    return min(max(price * factor, least), most)


@inlined
def _note_sore(state: State, index: int) -> None:
    tally = state.tally[0]
    if tally.sore < len(state.sore):
        state.sore[tally.sore] = index
        tally.sore += 1


@inlined
def _reprice_stations(problem: Problem, state: State, aim: Aim, configuration: int, rise: float, fall: float) -> None:
    typical = problem.typical
    for rank in range(state.tally[0].open_places):
        index = configuration * problem.places + state.open_places[rank]
        spot = state.spots[index]
        is_over = spot.is_troubled and overload_of(problem, state, index, state.room) > 0
        is_faulty = spot.is_troubled and faults_of(problem, state, index) > 0
        spot.price = _adapted(spot.price, rise if is_over else fall, aim.least_price, _MOST_PRICE)
        factor = rise if is_faulty else fall
        spot.fault_price = _adapted(spot.fault_price, factor, aim.least_fault_price * typical, _MOST_PRICE**2 * typical)
        weigh_station(problem, state, aim, index)
        state.tally[0].energy_sum += spot.energy
        if spot.is_troubled:
            state.troubles[configuration] += 1
            _note_sore(state, index)


@inlined
def _reprice_rules(problem: Problem, state: State, aim: Aim, configuration: int, rise: float, fall: float) -> None:
    typical = problem.typical
    for number in range(len(problem.rules)):
        kept, rule = state.rules[configuration, number], problem.rules[number]
        factor = rise if kept.is_broken else fall
        kept.price = _adapted(kept.price, factor, aim.least_fault_price * typical, _MOST_PRICE**2 * typical)
        if kept.is_broken:
            task = rule.task if below(state.random, 2) else rule.other
            state.troubles[configuration] += 1
            state.tally[0].energy_sum += kept.price
            _note_sore(
                state, configuration * problem.places + state.members[configuration * problem.tasks + task].place
            )


@inlined
def reprice(problem: Problem, state: State, aim: Aim, progress: float) -> None:
    """Moves each price so that its limit is broken for a shrinking share of the time."""
    tally = state.tally[0]
    share = aim.early_overload * (aim.late_overload / aim.early_overload) ** progress
    rise, fall = 1 + aim.price_step, 1 - aim.price_step * share / (1 - share)
    tally.sore, tally.surveys = 0, tally.surveys + 1
    for number in range(tally.active):
        configuration = state.active[number]
        state.troubles[configuration] = 0
        _reprice_stations(problem, state, aim, configuration, rise, fall)
        _reprice_rules(problem, state, aim, configuration, rise, fall)
    if problem.opens_stations:
        # No step can pass a count by a little, so its price must catch up with the stations' prices quickly.
        factor = 2 * rise if count_excess(state, aim, 0, 0, 0) else 1 - aim.price_step * aim.count_leeway
        tally.count_price = _adapted(tally.count_price, factor, problem.typical, _MOST_COUNT_PRICE * problem.typical)
    if aim.is_coupled and state.wanted[MOST_MOVES] < NO_LIMIT:
        factor = rise if most_moves(problem, state) > state.wanted[MOST_MOVES] else fall
        tally.move_price = min(tally.move_price * factor, 1e12)
