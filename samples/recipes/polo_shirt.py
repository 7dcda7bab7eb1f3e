"""A sewing line in row order, with operations longer than its takt."""

from planner.model import Line, Task
from planner.model.records import VALUE_CLASSES
from samples.recipes.notation import named, rows

# number | description | minutes | machine | value class, from 0
TASKS = """
 1 | Check and match bundle | 0.25 |             | 2
 2 | Fuse placket           | 0.30 | Press       | 0
 3 | Mark placket           | 0.22 |             | 1
 4 | Attach placket         | 0.95 | Lockstitch  | 0
 5 | Cut and turn placket   | 0.35 |             | 1
 6 | Topstitch placket      | 0.80 | Lockstitch  | 0
 7 | Make placket box       | 0.65 | Lockstitch  | 0
 8 | Join shoulders         | 0.50 | Overlock    | 0
 9 | Topstitch shoulders    | 0.40 | Coverstitch | 0
10 | Trim and mark collar   | 0.30 |             | 1
11 | Attach collar          | 0.85 | Overlock    | 0
12 | Bind neck with label   | 1.35 | Lockstitch  | 0
13 | Attach cuffs           | 0.55 | Overlock    | 0
14 | Set sleeves            | 0.90 | Overlock    | 0
15 | Carry to side seaming  | 0.15 |             | 2
16 | Hem bottom             | 0.60 | Coverstitch | 0
17 | Close side seams       | 1.05 | Overlock    | 0
18 | Tape side vents        | 1.20 | Lockstitch  | 0
19 | Bartack vents and cuffs | 0.35 | Bartack    | 0
20 | Sew buttonholes        | 0.35 | Buttonhole  | 0
21 | Attach buttons         | 0.35 | Button      | 0
22 | Trim threads           | 0.60 |             | 2
23 | Inspect                | 0.55 |             | 1
24 | Press                  | 0.70 | Press       | 0
25 | Fold and bag           | 0.45 |             | 1
"""


def line() -> Line:
    tasks = tuple(
        Task(named("Op", number)[0], float(minutes), (), description, machine=machine, value=VALUE_CLASSES[int(value)])
        for number, description, minutes, machine, value in rows(TASKS)
    )
    return Line(
        tasks,
        name="Polo shirt (invented)",
        time_unit="min",
        cycle_time=0.7,
        task_order="rows",
        max_operators_per_station=3,
        max_machine_types_per_station=2,
    )
