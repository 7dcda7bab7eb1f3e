"""A well-balanced line of six stations that misses its demand, since times vary and two machines fail."""

from planner.model import Line, Product, Station, Task
from samples.recipes.notation import named, rows

# number | description | seconds | deviation | station
TASKS = """
 1 | Load inner panel    | 18 | 2.5 | Load
 2 | Fit hinges          | 34 | 6   | Load
 3 | Weld brackets       | 50 | 1   | Weld
 4 | Fit dispenser       | 24 | 5   | Fit
 5 | Route harness       | 30 | 8   | Fit
 6 | Apply sealant       | 49 | 1   | Seal
 7 | Fit control panel   | 29 | 5   | Close
 8 | Screw outer panel   | 24 | 4   | Close
 9 | Leak and light test | 38 | 3   | Test
10 | Rack the door       | 13 | 2   | Test
"""


def line() -> Line:
    tasks = tuple(
        Task(named("T", number)[0], float(seconds), (), description, current_station=at, deviation=float(deviation))
        for number, description, seconds, deviation, at in rows(TASKS)
    )
    failures = {"Weld": (3600, 180), "Seal": (5400, 240)}
    stations = tuple(
        Station(name, mtbf=failures.get(name, (None, None))[0], mttr=failures.get(name, (None, None))[1])
        for name in dict.fromkeys(task.current_station for task in tasks)
    )
    return Line(
        tasks,
        (Product("Door", demand=450),),
        stations,
        name="Dishwasher door (invented)",
        time_unit="s",
        available_time=27000,
        task_order="rows",
    )
