"""An invented line with a new task, and plans for it that no search made."""

from planner.model import Line, Operator, Plan, Product, Result, Scenario, Settings, Station, StationPlan, Task
from planner.model.problems import error

LINE = Line(
    (
        Task("a", 6, current_station="ST010"),
        Task("b", 4, ("a",), current_station="ST010"),
        Task("c", None, ("b",), product_times={"A": 9, "B": 5}, current_station="ST020"),
        Task("n", 3, ("b",), "Fit badge"),
        Task("d", 2, ("c",), current_station="ST030"),
        Task("e", 3, ("d",), current_station="ST040"),
    ),
    (Product("A", demand=1), Product("B", demand=3)),
    tuple(Station(f"ST0{n}0", current_operator=name) for n, name in enumerate(("Ana", "Bo", "Cy", "Di"), 1)),
    operators=tuple(map(Operator, ("Ana", "Bo", "Cy", "Di"))),
    time_unit="s",
    cycle_time=8,
    peak_limit=1.15,
)


def plan_of(*stations):
    """Each as (name, its tasks, who works there)."""
    layout = tuple(StationPlan(name, tuple(tasks), operator=who) for name, tasks, who in stations)
    return Plan({"A": layout, "B": layout})


# It opens ST015 and closes ST030.
PLAN = plan_of(("ST010", "a", "Ana"), ("ST015", "bn", "Cy"), ("ST020", "c", "Bo"), ("ST040", "de", "Di"))
REBALANCED = Scenario("Rebalanced", Settings("balance", objective="moves"), Result("balance", "feasible", (PLAN,)))
# ST010 is over the takt, until b goes to ST020.
NEAREST = plan_of(("ST010", "ab", "Ana"), ("ST020", "n", "Cy"), ("ST030", "c", "Bo"), ("ST040", "de", "Di"))
STUCK = Scenario(
    "Stuck", Settings("balance"), Result("balance", "unknown", problems=(error("a and b clash."),), nearest=NEAREST)
)
