"""Three steering columns on five preparation benches and a main line with a choice of two presses."""

from planner.model import Line, Product, Rule, Station, Task, TaskTime
from samples.recipes.notation import named, rows

PRODUCTS = {"B": "Basic", "C": "Comfort", "S": "Sport"}
# number | description | type | seconds | follows | products | stations that can do it, today's first
TASKS = """
 1 | Press bearing into upper tube   | preparation | 12 |          | BCS | P1 P2
 2 | Fit retaining ring              | preparation |  7 | 1        | BCS | P1 P2
 3 | Grease inner spline             | preparation |  9 |          | BCS | P1 P2 P3
 4 | Join inner and outer shaft      | preparation | 14 | 3        | BCS | P2 P3
 5 | Crimp lock sleeve               | preparation | 11 | 4        | BCS | P2 P3
 6 | Fit slide bush                  | preparation |  8 |          | BCS | P2 P1
 7 | Rivet crash strap               | preparation | 15 |          | BCS | P3 P4
 8 | Clip capsules on bracket        | preparation | 10 | 7        | BCS | P3 P4
 9 | Fit balance springs             | preparation | 12 | 8        | BCS | P3 P4 P5
10 | Build clamp lever               | preparation | 16 |          | BS  | P4 P5
11 | Fit cam and thrust washer       | preparation |  9 | 10       | BS  | P4 P5
12 | Mount spindle on reach motor    | preparation | 17 |          | C   | P4 P5
13 | Mount spindle on rake motor     | preparation | 15 |          | C   | P4 P5
14 | Press needle cups into yoke     | preparation | 13 |          | BCS | P5 P1
15 | Stake universal joint           | preparation | 11 | 14       | BCS | P5 P2
16 | Load housing on pallet          | joining     |  8 |          | BCS | Join1
17 | Insert slide bush               | joining     |  7 | 6 16     | BCS | Join1
18 | Insert upper tube               | joining     | 12 | 2 17     | BCS | Join1 Press
19 | Press lower bearing             | pressing    | 18 | 16       | BCS | Press
20 | Press shaft into tube           | pressing    | 20 | 5 18 19  | BCS | Press
21 | Fit tolerance ring              | joining     |  8 | 20       | BCS | Press Join2
22 | Place mounting bracket          | joining     | 10 | 9 16     | BCS | Join1 Press
23 | Insert pivot bolts              | joining     |  9 | 22       | BCS | Screw1 Join1
24 | Tighten left pivot              | screwing    | 11 | 23       | BCS | Screw1
25 | Tighten right pivot             | screwing    | 11 | 23       | BCS | Screw1
26 | Insert clamp lever              | joining     | 13 | 11 22    | BS  | Screw1 Join1
27 | Set clamp nut torque            | screwing    | 14 | 26       | BS  | Screw1 Screw2
28 | Place reach motor               | joining     | 12 | 12 18    | C   | Screw1 Join1
29 | Screw reach motor               | screwing    | 16 | 28       | C   | Screw1 Screw2
30 | Place rake motor                | joining     | 11 | 13 22    | C   | Join2 Screw1
31 | Screw rake motor                | screwing    | 15 | 30       | C   | Screw2
32 | Fit steering lock               | joining     | 12 | 20       | BCS | Join2 Press
33 | Shear lock bolts                | screwing    | 13 | 32       | BCS | Screw2
34 | Fit universal joint             | joining     | 14 | 15 21    | BCS | Join2
35 | Tighten yoke bolt               | screwing    | 10 | 34       | BCS | Screw2
36 | Fit angle sensor                | joining     | 13 | 21       | CS  | Join2 Final
37 | Fit paddle carrier              | joining     | 15 | 20       | S   | Join2 Screw1
38 | Screw paddle carrier            | screwing    | 12 | 37       | S   | Screw2
39 | Clip cable guide                | joining     |  8 | 22       | BCS | Join2 Join1
40 | Route wiring harness            | joining     | 16 | 39       | CS  | Join2 Final
41 | Fit dust boot                   | joining     |  7 | 34       | BCS | Final Screw2
42 | Test turning torque             | testing     | 14 | 33 35    | BCS | Final
43 | Test rake and reach             | testing     | 12 | 24 25 27 29 31 | BCS | Final
44 | Apply traceability label        | joining     |  5 | 16       | BCS | Final Join1
45 | Unload to rack                  | joining     |  7 | 36 38 40 41 42 43 44 | BCS | Final
"""
# A station's time for a task, as a share of the listed one.
PACE = {"P1": 1.0, "P2": 1.1, "P3": 1.0, "P4": 1.1, "P5": 0.75, "Join1": 1.0, "Join2": 0.75, "Final": 1.1}
PRESSES = {"Hand press": 1.25, "Servo press": 0.7}
TITLES = {f"P{n}": f"Prep {n}" for n in range(1, 6)} | {"Final": "Final test"}
TITLES |= {f"{kind}{n}": f"{kind} {n}" for kind in ("Join", "Screw") for n in (1, 2)}


def _station(name: str, investment: int, operators: float, **more: object) -> Station:
    costs = {"investment": investment, "depreciation_years": 7, "operators": operators, "hourly_cost": 36, "oee": 0.85}
    return Station(name, **costs, **more)  # type: ignore[arg-type]


def _times(task: str, kind: str, seconds: int, place: str, product: str) -> list[TaskTime]:
    if place == "Press":
        return [TaskTime(task, name, product, time=round(seconds * pace)) for name, pace in PRESSES.items()]
    if place in PACE:
        return [TaskTime(task, TITLES[place], product, time=round(seconds * PACE[place]))]
    operator, robot = (2, seconds) if kind == "screwing" else (seconds, 0)
    return [TaskTime(task, TITLES[place], product, operator_time=operator, machine_time=robot)]


def line() -> Line:
    tasks, times = [], []
    for number, description, kind, seconds, follows, users, able in rows(TASKS):
        (name,), places = named("Op", number), able.split()
        today = TITLES.get(places[0], "Hand press")
        tasks.append(Task(name, None, named("Op", follows), description, kind, current_station=today))
        for product in [""] if len(users) == len(PRODUCTS) else [PRODUCTS[letter] for letter in users]:
            times += [row for place in places for row in _times(name, kind, int(seconds), place, product)]
    bits = {"Op24": "M8", "Op25": "M8", "Op35": "M8", "Op27": "nut", "Op33": "shear"}
    screws = [task.id for task in tasks if task.type == "screwing"]
    bit_changes = {first: {then: 2 for then in screws if bits.get(first) != bits.get(then)} for first in screws}
    benches = (9000, 14000, 22000, 6000, 75000)
    stations = (
        *(_station(f"Prep {n}", cost, 2 if n == 5 else 1, area="preparation") for n, cost in enumerate(benches, 1)),
        _station("Join 1", 25000, 1),
        _station("Hand press", 18000, 1, alternative_group="Press"),
        _station("Servo press", 1100000, 1, alternative_group="Press"),
        _station("Screw 1", 240000, 1, parallel_work=True, exchange_time=4),
        _station("Join 2", 40000, 2),
        _station("Screw 2", 380000, 1, parallel_work=True, exchange_time=4),
        _station("Final test", 160000, 1),
    )
    return Line(
        tuple(tasks),
        tuple(Product(name, demand=demand) for name, demand in zip(PRODUCTS.values(), (240, 130, 70))),
        stations,
        tuple(times),
        {"": bit_changes},
        (Rule("together", "Op24", "Op25"), Rule("apart", "Op03", "Op36")),
        name="Steering column (invented)",
        time_unit="s",
        currency="EUR",
        cycle_time=55,
        opening_hours_per_year=3520,
    )
