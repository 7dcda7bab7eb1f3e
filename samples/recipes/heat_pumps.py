"""Four heat pumps on one line of eleven stations; each has its own times and cycle."""

from planner.model import Line, Product, Rule, Task
from samples.recipes.notation import named, rows

CYCLES = {"Air 6": 210, "Air 12": 270, "Split 9": 228, "Ground 10": 244}
# number | description | follows | seconds for each product, - where it lacks the task
TASKS = """
 1 | Load base pan                 |          | 30 42 30 36
 2 | Fit rubber feet               | 1        | 24 30 24 48
 3 | Fit drain heater              | 1        | 40 46 40 -
 4 | Lay acoustic mat              | 1        | 22 34 - 70
 5 | Set compressor                | 2 4      | 55 90 60 85
 6 | Bolt compressor               | 5        | 36 48 36 48
 7 | Set accumulator               | 1        | 28 34 40 28
 8 | Set liquid receiver           | 1        | 26 30 52 26
 9 | Mount plate condenser         | 1        | 60 78 - 80
10 | Mount brine evaporator        | 1        | - - - 95
11 | Mount finned coil             | 3        | 85 120 100 -
12 | Fit reversing valve           | 6        | 50 56 62 -
13 | Fit expansion valve           | 8        | 38 38 44 52
14 | Fit filter drier              | 8        | 24 24 30 24
15 | Fit service valves            | 8        | - - 88 -
16 | Braze discharge line          | 6 9 12   | 62 70 48 58
17 | Braze suction line            | 6 7 12   | 66 82 74 60
18 | Braze liquid line             | 13 14 15 | 48 52 80 44
19 | Braze evaporator headers      | 10 11 13 | 70 112 84 56
20 | Fit pressure switches         | 16       | 30 30 30 44
21 | Pressure test                 | 17 18 19 20 | 80 90 84 76
22 | Helium leak test              | 21       | 64 72 70 60
23 | Evacuate circuit              | 22       | 58 80 66 54
24 | Charge refrigerant            | 23       | 44 68 72 40
25 | Insulate cold pipes           | 22       | 52 60 70 96
26 | Fit compressor jacket         | 22       | 30 44 - 56
27 | Mount heating pump            | 9        | 46 52 - 52
28 | Mount brine pump              | 10       | - - - 64
29 | Fit flow sensor               | 27       | 22 22 - 40
30 | Fit safety valve              | 27       | 26 26 - 44
31 | Fit air separator             | 27       | 32 40 - 32
32 | Connect water pipes           | 28 29 30 31 | 58 66 - 104
33 | Water leak test               | 32       | 42 46 - 68
34 | Fit partition wall            | 6 11     | 36 44 48 -
35 | Mount fan bracket             | 11       | 34 60 46 -
36 | Mount fan motor               | 35       | 40 80 52 -
37 | Fit fan blade                 | 36       | 20 40 26 -
38 | Mount control box             | 6 34     | 44 48 58 62
39 | Fit inverter board            | 38       | 50 64 72 50
40 | Fit controller board          | 38       | 32 32 48 46
41 | Fit backup heater             | 32 38    | - 58 - 72
42 | Wire compressor               | 39       | 34 40 46 34
43 | Wire fan                      | 37 39    | 22 42 34 -
44 | Wire pumps and valves         | 32 40    | 38 42 30 76
45 | Clip temperature probes       | 25 40    | 44 50 62 58
46 | Tie harness                   | 41 42 43 44 45 | 30 36 44 40
47 | Earth and insulation test     | 46       | 36 36 40 36
48 | Load software                 | 47       | 28 28 44 42
49 | Run test                      | 24 33 48 | 96 110 104 100
50 | Fit corner posts              | 11 21    | 28 36 40 44
51 | Fit rear guard                | 50       | 24 32 36 -
52 | Fit side panels               | 26 46 50 | 40 52 50 66
53 | Fit fan shroud                | 37 50    | 30 54 42 -
54 | Fit fan grille                | 53       | 22 40 32 -
55 | Fit display                   | 40       | - - - 46
56 | Fit top cover                 | 49 51 52 54 55 | 28 34 34 38
57 | Apply rating plate            | 50       | 12 12 18 12
58 | Add accessory kit             | 1        | 16 16 38 30
59 | Final inspection              | 56 57    | 34 38 40 36
60 | Box and strap                 | 58 59    | 48 62 56 58
"""
# Test rigs and the charging unit are piped in, so moving one costs more.
MOVE_COSTS = {"T22": 3, "T24": 3, "T49": 3}


def line() -> Line:
    tasks = []
    for number, description, follows, seconds in rows(TASKS):
        (name,) = named("T", number)
        times = {product: None if time == "-" else int(time) for product, time in zip(CYCLES, seconds.split())}
        cost = MOVE_COSTS.get(name, 1)
        tasks.append(Task(name, None, named("T", follows), description, product_times=times, move_cost=cost))
    return Line(
        tuple(tasks),
        tuple(Product(name, cycle) for name, cycle in CYCLES.items()),
        rules=(Rule("together", "T05", "T06"), Rule("apart", "T19", "T24")),
        name="Heat pumps (invented)",
        time_unit="s",
        station_count=11,
    )
