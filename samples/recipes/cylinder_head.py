"""A cylinder head whose long boring and drilling cycles need stations of several machines."""

from planner.model import Line, Rule, Task
from samples.recipes.notation import named, rows

# number | description | tool | face | seconds | follows | fixture positions
TASKS = """
 1 | Rough mill fire face         | face mill  | fire    | 42 |          | A
 2 | Drill locating holes         | drill 10   | fire    | 14 | 1        | A
 3 | Ream locating holes          | reamer     | fire    | 12 | 2        | A
 4 | Rough mill cover face        | face mill  | cover   | 38 | 3        | B C
 5 | Mill intake face             | face mill  | intake  | 26 | 3        | B D
 6 | Mill exhaust face            | face mill  | exhaust | 24 | 3        | C D
 7 | Mill front face              | end mill   | front   | 18 | 3        | B C D
 8 | Mill rear face               | end mill   | rear    | 16 | 3        | B C D
 9 | Drill head bolt holes        | drill 12   | cover   | 58 | 4        | B C
10 | Spot face bolt seats         | spot facer | cover   | 22 | 9        | B C
11 | Gun drill main oil gallery   | gun drill  | front   | 96 | 7        | B D
12 | Drill oil feeds              | drill 5    | cover   | 44 | 4 11     | B C
13 | Tap gallery plugs            | tap M10    | front   | 12 | 11       | B C D
14 | Drill intake stud holes      | drill 7    | intake  | 28 | 5        | B D
15 | Tap intake stud holes        | tap M8     | intake  | 24 | 14       | B D
16 | Drill exhaust stud holes     | drill 7    | exhaust | 30 | 6        | C D
17 | Tap exhaust stud holes       | tap M8     | exhaust | 26 | 16       | C D
18 | Bore injector seats          | form tool  | intake  | 46 | 5        | B D
19 | Drill spark plug holes       | drill 12   | cover   | 32 | 4        | B C
20 | Tap spark plug holes         | tap M14    | cover   | 20 | 19       | B C
21 | Bore intake valve seats      | seat tool  | fire    | 74 | 9        | A D
22 | Bore exhaust valve seats     | seat tool  | fire    | 70 | 9        | A D
23 | Ream valve guide bores       | reamer     | fire    | 88 | 21 22    | A D
24 | Mill spring seats            | spot facer | cover   | 48 | 4        | B C
25 | Bore lash adjuster pockets   | form tool  | cover   | 62 | 12       | B C
26 | Drill cam cap holes          | drill 5    | cover   | 40 | 4        | B C
27 | Tap cam cap holes            | tap M6     | cover   | 36 | 26       | B C
28 | Rough bore cam tunnels       | line bar   | front   | 66 | 7 27     | C D
29 | Finish bore cam tunnels      | line bar   | front   | 82 | 25 28    | C D
30 | Bore thermostat seat         | form tool  | rear    | 21 | 8        | B C D
31 | Drill coolant passages       | drill 10   | fire    | 36 | 3        | A D
32 | Drill and tap sensor ports   | tap M10    | rear    | 19 | 8        | B C D
33 | Finish mill cover face       | face mill  | cover   | 34 | 10 20 24 27 | B C
34 | Finish mill fire face        | face mill  | fire    | 52 | 23 31    | A D
35 | Brush fire face              | brush      | fire    | 15 | 34       | A D
36 | Probe key bores              | probe      | front   | 25 | 29 33 35 | C D
"""
TOOL_CHANGE, TABLE_TURN = 4, 2.5


def line() -> Line:
    table = {named("Op", row[0])[0]: row[1:] for row in rows(TASKS)}
    tasks = tuple(
        Task(name, int(seconds), named("Op", follows), description, tool, positions=tuple(positions.split()))
        for name, (description, tool, _, seconds, follows, positions) in table.items()
    )
    setups = {
        first: {
            then: 1 + TOOL_CHANGE * (a[1] != b[1]) + TABLE_TURN * (a[2] != b[2]) for then, b in table.items() if b != a
        }
        for first, a in table.items()
    }
    return Line(
        tasks,
        adjustments={"": setups},
        rules=(Rule("together", "Op02", "Op03"), Rule("together", "Op28", "Op29"), Rule("apart", "Op01", "Op34")),
        name="Cylinder head (invented)",
        time_unit="s",
        cycle_time=120,
        station_count=6,
        max_tasks_per_station=10,
        max_machines_per_station=3,
    )
