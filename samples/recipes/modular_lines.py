"""Two parts made on modular machines: one with precedences and one without."""

import random
from itertools import permutations

from planner.model import Configuration, Line, Station, Task, TaskTime
from samples.recipes.notation import named, rows

# name | machine | modules | today's station
CONFIGURATIONS = """
Mill-H  | M1 | spindle table        | 1
Mill-V  | M1 | spindle turret       | 1
Drill-1 | M2 | head turret          | 2
Drill-4 | M2 | head table coolant   | 2
Bore    | M3 | spindle bar coolant  | 3
Tap     | M4 | head turret coolant  | 3
Finish  | M5 | spindle bar probe    | 4
"""
# number | description | minutes | modules | follows | configurations that can do it
GEARBOX = """
 1 | Mill base face        | 6.0 | spindle table   |      | Mill-H Mill-V
 2 | Mill cover face       | 5.5 | spindle table   | 1    | Mill-H Mill-V Finish
 3 | Mill motor flange     | 4.0 | spindle turret  | 1    | Mill-V Bore Finish
 4 | Drill foot holes      | 3.0 | head table      | 1    | Drill-1 Drill-4 Mill-V
 5 | Drill cover holes     | 4.5 | head turret     | 2    | Drill-1 Drill-4 Tap
 6 | Drill oil ports       | 2.5 | head coolant    | 1    | Drill-4 Tap Mill-H
 7 | Bore input bearing    | 6.5 | spindle bar     | 3    | Bore Finish
 8 | Bore output bearing   | 7.0 | bar coolant     | 2    | Bore Finish Mill-H
 9 | Tap cover holes       | 3.5 | head turret     | 5    | Tap Drill-1
10 | Tap oil ports         | 2.0 | head coolant    | 6    | Tap Drill-4 Drill-1
11 | Cut seal grooves      | 3.0 | spindle bar     | 7 8  | Bore Finish
12 | Probe bearing seats   | 2.5 | probe           | 11   | Finish Bore
"""
VALVE_BLOCK = """
 1 | Face port side        | 3.5 | spindle table   | | Mill-H Mill-V Finish
 2 | Face solenoid side    | 3.0 | spindle turret  | | Mill-V Mill-H Bore
 3 | Drill pressure line   | 5.0 | head coolant    | | Drill-4 Drill-1 Tap
 4 | Drill tank line       | 4.5 | head coolant    | | Drill-4 Tap Mill-H
 5 | Drill pilot lines     | 4.0 | head turret     | | Drill-1 Mill-V
 6 | Bore spool cavity     | 7.5 | spindle bar     | | Bore Finish
 7 | Form relief cavity    | 4.0 | bar coolant     | | Bore Finish Drill-4
 8 | Thread mounting holes | 2.5 | head turret     | | Tap Drill-1
 9 | Engrave part number   | 1.5 | spindle         | | Mill-V Finish Mill-H
"""


def _line(name: str, table: str, batch: int, due: int) -> Line:
    dice = random.Random(name)
    stations = tuple(
        Station(f"Cell {letter}", module_effort=effort) for letter, effort in zip("ABCD", (1, 1.2, 0.8, 1))
    )
    names = [station.name for station in stations]
    configurations = tuple(
        Configuration(title, machine, tuple(modules.split()), names[int(today) - 1])
        for title, machine, modules, today in rows(CONFIGURATIONS)
    )
    tasks, times = [], []
    for number, description, minutes, needs, follows, able in rows(table):
        (task,) = named("Op", number)
        tasks.append(Task(task, None, named("Op", follows), description, modules=tuple(needs.split())))
        times += [
            TaskTime(task, station, "", use, round(float(minutes) * (0.85 + 0.15 * rank + 0.3 * dice.random()), 1))
            for rank, use in enumerate(able.split())
            for station in names
        ]
    modules = dict.fromkeys(module for item in configurations for module in item.modules)
    return Line(
        tuple(tasks),
        stations=stations,
        times=tuple(times),
        configurations=configurations,
        module_times={(module, at): round(0.1 + 0.4 * dice.random(), 1) for module in modules for at in names},
        handling={pair: round(0.5 + 2.5 * dice.random(), 1) for pair in permutations(names, 2)},
        name=f"{name} (invented)",
        time_unit="min",
        reconfiguration_time=1.5,
        batch_size=batch,
        due_time=due,
    )


def gearbox_housing() -> Line:
    return _line("Gearbox housing", GEARBOX, 40, 2700)


def valve_block() -> Line:
    return _line("Valve block", VALVE_BLOCK, 60, 2900)
