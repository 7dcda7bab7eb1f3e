"""One chair on a line of nine stations that no longer keeps its takt."""

from planner.model import Line, Product, Rule, Task
from samples.recipes.notation import named, rows

# number | description | seconds | follows | today's station
TASKS = """
 1 | Unpack seat board         |  9.5 |          | 1
 2 | Glue seat foam            | 21   | 1        | 1
 3 | Pull on seat cover        | 18.5 | 2        | 1
 4 | Staple seat cover         | 34   | 3        | 2
 5 | Fit seat pan              | 14   | 4        | 2
 6 | Fit seat slider           | 17.5 | 5        | 2
 7 | Unpack back frame         |  8   |          | 3
 8 | Stretch back mesh         | 31   | 7        | 3
 9 | Fit lumbar pad            | 13.5 | 8        | 4
10 | Fit back trim             | 16   | 8        | 4
11 | Screw back upright        | 22.5 | 9 10     | 4
12 | Fit headrest socket       | 11   | 10       | 4
13 | Place tilt mechanism      | 10.5 | 6        | 5
14 | Screw tilt mechanism      | 24   | 13       | 5
15 | Fit control levers        | 12   | 14       | 5
16 | Build left armrest        | 15.5 |          | 3
17 | Build right armrest       | 15.5 |          | 6
18 | Screw left armrest        | 13   | 14 16    | 6
19 | Screw right armrest       | 13   | 14 17    | 6
20 | Join back to seat         | 26.5 | 11 14    | 6
21 | Press castors into base   | 19   |          | 7
22 | Insert gas lift           |  7.5 | 21       | 7
23 | Set seat on base          |  9   | 20 22    | 7
24 | Fit headrest              | 12.5 | 12 20    | 8
25 | Test all adjustments      | 27   | 15 18 19 23 | 8
26 | Clean and inspect         | 16.5 | 24 25    | 8
27 | Attach label and leaflet  |  8.5 | 5        | 9
28 | Bag and palletise         | 22   | 26 27    | 9
"""


def line() -> Line:
    tasks = tuple(
        Task(named("T", number)[0], float(seconds), named("T", follows), description, current_station=today)
        for number, description, seconds, follows, today in rows(TASKS)
    )
    return Line(
        tasks,
        (Product("Chair", demand=450),),
        rules=(Rule("together", "T18", "T19"),),
        name="Office chair (invented)",
        time_unit="s",
        available_time=27000,
    )
