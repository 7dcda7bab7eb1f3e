"""Five models on a line of twenty stations that keeps its takt today, with fixed equipment and walking."""

from itertools import permutations

from planner.model import Line, Product, Rule, Station, Task
from samples.recipes.notation import rows

# Each is known in the table below by its first letter.
DEMANDS = {"Basic": 90, "Comfort": 75, "Mulch": 45, "Garden": 55, "Pro": 35}
# The spots round the tractor, in the order in which one walks past them: front, left, back and right.
SPOTS = "FLBR"
# Seconds to the next spot, and to the opposite one.
WALKS = {1: 2, 2: 3.5}

# number | description | seconds | models (blank: all) | spot | follows | today's station, with ! for fixed equipment
TASKS = """
  1 | Hoist frame on to carrier      | 20   |      | L |             | 1!
  2 | Stamp serial number            | 12   |      | L | 1           | 1!
  3 | Scan build sheet               |  5   |      | L | 1           | 1
  4 | Fit front bumper bracket       | 12   |      | F | 1           | 1
  5 | Press in cage nuts             | 11   |      | F | 1           | 1
  6 | Fit rear hitch plate           | 13   |      | B | 1           | 1
  7 | Fit tow ball                   |  9   | GP   | B | 6           | 1
  8 | Press in axle bushes           | 11   |      | F | 1           | 2
  9 | Fit front axle beam            | 17   |      | F | 8           | 2
 10 | Fit left stub axle             | 11   |      | L | 9           | 2
 11 | Fit right stub axle            | 11   |      | R | 9           | 2
 12 | Fit track rod                  | 12   |      | F | 10 11       | 2
 13 | Grease axle pivots             |  7   |      | F | 12          | 2
 14 | Fit axle stiffener             | 12   | P    | F | 9           | 2
 15 | Hoist transaxle                | 19   |      | B | 2 6         | 3!
 16 | Bolt transaxle                 | 21   |      | B | 15          | 3
 17 | Fit torque strap               |  9   |      | B | 16          | 3
 18 | Fit transaxle fan              | 10   | CMGP | B | 16          | 3
 19 | Fit bypass rod                 |  7   | CMGP | B | 16          | 3
 20 | Fit gear lever                 | 15   | B    | R | 16          | 3
 21 | Fit differential lock          | 14   | GP   | R | 16          | 3
 22 | Fit brake caliper              | 10   |      | R | 16          | 3
 23 | Fit pedal shaft                | 14   |      | L | 5           | 4
 24 | Fit brake pedal                |  9   |      | L | 23          | 4
 25 | Connect brake rod              | 11   |      | L | 22 24       | 4
 26 | Fit parking brake latch        |  8   |      | L | 24          | 4
 27 | Fit drive pedals               | 13   | CMGP | R | 23          | 4
 28 | Connect drive rod              | 10   | CMGP | R | 16 27       | 4
 29 | Fit clutch link                | 16   | B    | R | 20 23       | 4
 30 | Hook on return springs         |  8   |      | R | 25 28 29    | 4
 31 | Fit steering support           | 14   |      | L | 5           | 5
 32 | Fit steering sector            | 13   |      | L | 31          | 5
 33 | Insert steering shaft          | 10   |      | L | 32          | 5
 34 | Connect drag link              | 11   |      | F | 12 32       | 5
 35 | Set toe-in                     | 16   |      | F | 34          | 5
 36 | Fit steering damper            | 12   | GP   | F | 34          | 5
 37 | Grease steering gear           |  6   |      | F | 33          | 5
 38 | Fit engine mounts              | 10   |      | F | 4 9         | 6
 39 | Hoist engine                   | 22   |      | F | 13 35 38    | 6!
 40 | Bolt engine                    | 22   |      | F | 39          | 6!
 41 | Scan engine number             |  4   |      | F | 39          | 6
 42 | Fit earth strap                |  7   |      | R | 40          | 6
 43 | Fit oil drain hose             |  8   |      | R | 40          | 6
 44 | Fit oil cooler                 | 15   | P    | R | 40          | 6
 45 | Fit engine pulley              | 12   |      | L | 40          | 7
 46 | Fit fixed idler                |  9   |      | L | 17          | 7
 47 | Fit tension idler              | 11   |      | L | 30          | 7
 48 | Route drive belt               | 23   |      | L | 18 45 46 47 | 7
 49 | Fit belt guides                |  9   |      | R | 48          | 7
 50 | Fit electric blade clutch      | 16   | CMGP | R | 48          | 7
 51 | Fit blade clutch cable         | 13   | B    | R | 48          | 7
 52 | Fit exhaust gasket             |  5   |      | F | 40          | 8
 53 | Fit exhaust pipe               | 13   |      | F | 52          | 8
 54 | Fit second exhaust pipe        | 12   | GP   | F | 52          | 8
 55 | Fit silencer                   | 15   |      | F | 53 54       | 8
 56 | Fit heat shield                | 11   |      | F | 55          | 8
 57 | Fit air intake duct            |  9   |      | R | 40          | 8
 58 | Connect throttle cable         | 10   |      | R | 40          | 8
 59 | Connect choke cable            |  8   | BCM  | R | 40          | 8
 60 | Fit tank cradle                | 11   |      | B | 17 19 21    | 9
 61 | Fit fuel tank                  | 15   |      | B | 60          | 9
 62 | Fit fuel gauge sender          |  9   | CGP  | B | 61          | 9
 63 | Route fuel hose                | 14   |      | L | 49 61       | 9
 64 | Fit fuel filter                |  7   |      | L | 63          | 9
 65 | Clamp hose at engine           |  6   |      | L | 64          | 9
 66 | Test fuel system for leaks     | 18   |      | L | 62 65       | 9!
 67 | Lay main harness               | 25   |      | R | 42 49       | 10
 68 | Clip harness to frame          | 13   |      | R | 67          | 10
 69 | Fit starter relay              |  9   |      | R | 67          | 10
 70 | Connect starter cable          |  8   |      | F | 69          | 10
 71 | Plug in engine harness         |  6   |      | F | 67          | 10
 72 | Fit brake switch               |  7   |      | L | 26 67       | 10
 73 | Fit reverse switch             |  7   |      | B | 67          | 10
 74 | Fit charging socket            | 10   | GP   | B | 67          | 10
 75 | Fit dash tower                 | 18   |      | L | 37 68       | 11
 76 | Fit ignition switch            |  8   |      | L | 75          | 11
 77 | Fit throttle lever             | 11   |      | L | 58 59 75    | 11
 78 | Fit hour meter                 |  7   | BCM  | R | 75          | 11
 79 | Fit display                    | 14   | GP   | R | 75          | 11
 80 | Fit blade switch               |  7   |      | R | 50 51 75    | 11
 81 | Fit cruise control             | 13   | CP   | R | 75          | 11
 82 | Plug in dash harness           | 14   |      | R | 76 78 79 80 81 | 11
 83 | Fit deck lift shaft            | 20   |      | L | 66 68       | 12
 84 | Fit left lift arm              |  9   |      | L | 83          | 12
 85 | Fit front deck hanger          | 11   |      | F | 56          | 12
 86 | Fit right lift arm             |  9   |      | R | 83          | 12
 87 | Fit lift lever                 | 12   | BCMG | R | 83          | 12
 88 | Fit electric deck lift         | 22   | P    | R | 83          | 12
 89 | Fit height selector            |  9   |      | R | 87 88       | 12
 90 | Hook on lift spring            |  6   |      | R | 89          | 12
 91 | Fit left blade                 | 10   |      | L | 3           | 13
 92 | Fit right blade                | 10   |      | L | 3           | 13
 93 | Torque blades                  | 11   |      | L | 91 92       | 13!
 94 | Fit mulching plug              | 13   | M    | L | 93          | 13
 95 | Slide deck under frame         | 18   |      | L | 84 85 86 93 94 | 13!
 96 | Pin left deck hangers          |  9   |      | L | 95          | 13
 97 | Pin right deck hangers         |  9   |      | R | 95          | 13
 98 | Fit deck wash port             |  6   | CMGP | R | 95          | 13
 99 | Route deck belt                | 17   |      | R | 80 96 97    | 14
100 | Tension deck belt              |  9   |      | R | 99          | 14
101 | Fit right belt cover           |  9   |      | R | 100         | 14
102 | Fit side chute                 | 11   | BC   | R | 97          | 14
103 | Fit collector duct             | 16   | GP   | B | 97          | 14
104 | Fit left belt cover            |  9   |      | L | 100         | 14
105 | Fit gauge wheels               | 12   |      | L | 96          | 14
106 | Fit front roller               | 10   | MP   | L | 96          | 14
107 | Lower fender on to frame       | 19   |      | B | 72 73 90 103 | 15
108 | Screw fender                   | 18   |      | B | 107         | 15
109 | Fit filler neck and cap        |  8   |      | B | 108         | 15
110 | Fit rear lights                | 12   | GP   | B | 74 108      | 15
111 | Fit left foot mat              |  8   |      | L | 108         | 15
112 | Fit right foot mat             |  8   |      | R | 108         | 15
113 | Fit cup holder                 |  5   | CMGP | R | 108         | 15
114 | Fit seat bracket               | 12   |      | B | 108         | 16
115 | Fit seat springs               |  7   |      | B | 114         | 16
116 | Fit seat                       | 18   |      | B | 115         | 16
117 | Plug in seat switch            |  6   |      | B | 116         | 16
118 | Fit armrests                   | 14   | CP   | B | 116         | 16
119 | Fit steering boot              |  6   |      | L | 77 82       | 16
120 | Fit steering wheel             | 13   |      | L | 119         | 16
121 | Fit battery                    | 12   |      | L | 70 71 82    | 16
122 | Fit left rear wheel            | 14   |      | L | 104 108     | 17
123 | Fit left front wheel           | 12   |      | L | 14 36 105 106 | 17
124 | Fit right front wheel          | 12   |      | R | 14 36 101   | 17
125 | Fit right rear wheel           | 14   |      | R | 101 108     | 17
126 | Set tyre pressures             | 14   |      | R | 122 123 124 125 | 17!
127 | Fit hub caps                   |  8   | CGP  | R | 126         | 17
128 | Fit wheel weights              | 13   | P    | B | 122 125     | 17
129 | Fill engine oil                | 15   |      | F | 43 44 57 126 | 18!
130 | Fit bonnet hinges              | 10   |      | F | 56 121      | 18
131 | Fit bonnet                     | 17   |      | F | 129 130     | 18
132 | Fit headlights                 | 12   |      | F | 131         | 18
133 | Fit front bumper               | 12   | MGP  | F | 131         | 18
134 | Level the deck                 | 15   |      | L | 98 102 126  | 18
135 | Connect battery                |  6   |      | L | 110 117 121 132 | 19
136 | Fill test fuel                 |  8   |      | B | 109 129     | 19!
137 | Run engine and set speed       | 18   |      | L | 41 135 136  | 19!
138 | Test drive and brake on rolls  | 19   |      | L | 120 128 137 | 19!
139 | Test blade stop                | 10   |      | L | 134 137     | 19!
140 | Test safety switches           | 11   |      | L | 137         | 19
141 | Test cruise control            |  8   | CP   | L | 138         | 19
142 | Drain test fuel                |  9   |      | B | 138 139 140 141 | 20
143 | Hang on grass collector        | 16   | GP   | B | 7 139       | 20
144 | Apply warning labels           | 10   |      | B | 111 112 113 | 20
145 | Apply model decals             |  9   |      | L | 131         | 20
146 | Bag manual and keys            |  6   |      | L | 140         | 20
147 | Cover seat                     |  5   |      | L | 118 138     | 20
148 | Inspect and wipe down          | 15   |      | L | 127 133 142 143 144 145 | 20
149 | Print and attach pass ticket   |  5   |      | L | 146 147 148 | 20
150 | Roll off the carrier           | 12   |      | L | 149         | 20!
"""
RULES = (
    ("together", 15, 16),  # The transaxle hangs in the hoist until it is bolted.
    ("together", 107, 108),
    ("together", 99, 100),
    ("apart", 37, 120),  # Grease must not get on the steering wheel,
    ("apart", 129, 145),  # nor oil under the decals.
    ("apart", 66, 67),
)


def _task(number: int | str) -> str:
    return f"T{int(number):03}"


def _station(number: int) -> str:
    return f"ST{10 * number:03}"


def _ranges(tasks: list[Task], today: dict[str, int]) -> dict[str, range]:
    """The stations that the fixed equipment before and after each task leaves to it."""
    first = {task.id: today[task.id] if task.allowed_stations else 1 for task in tasks}
    last = {task.id: today[task.id] if task.allowed_stations else max(today.values()) for task in tasks}
    for task in tasks:
        first[task.id] = max([first[task.id], *(first[before] for before in task.predecessors)])
    for task in reversed(tasks):
        last |= {before: min(last[before], last[task.id]) for before in task.predecessors}
    return {name: range(first[name], last[name] + 1) for name in first}


def _walks(spots: dict[str, int], ranges: dict[str, range]) -> dict[str, dict[str, float]]:
    """For every pair of tasks that could share a station."""
    walks: dict[str, dict[str, float]] = {}
    for first, then in permutations(spots, 2):
        apart = abs(spots[first] - spots[then])
        if apart and not set(ranges[first]).isdisjoint(ranges[then]):
            walks.setdefault(first, {})[then] = WALKS[min(apart, len(SPOTS) - apart)]
    return walks


def line() -> Line:
    tasks, spots, today = [], {}, {}
    for number, description, seconds, models, spot, follows, place in rows(TASKS):
        name = _task(number)
        spots[name], today[name] = SPOTS.index(spot), int(place.rstrip("!"))
        tasks.append(
            Task(
                name,
                predecessors=tuple(map(_task, follows.split())),
                description=description,
                product_times={model: float(seconds) if model[0] in (models or model) else None for model in DEMANDS},
                current_station=_station(today[name]),
                allowed_stations=(_station(today[name]),) if place.endswith("!") else (),
            )
        )
    return Line(
        tuple(tasks),
        tuple(Product(model, demand=demand) for model, demand in DEMANDS.items()),
        tuple(Station(_station(number)) for number in sorted(set(today.values()))),
        adjustments={"": _walks(spots, _ranges(tasks, today))},
        rules=tuple(Rule(kind, _task(task), _task(other)) for kind, task, other in RULES),
        name="Lawn tractor (invented)",
        time_unit="s",
        available_time=27000,
        peak_limit=1.15,
    )
