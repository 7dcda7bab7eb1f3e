"""Invented lines that mix every feature at random round a hidden plan that holds. Each is a function of its seed."""

from dataclasses import dataclass, field, replace
from random import Random

from planner.evaluation import evaluate
from planner.model import Line, Operator, Pin, Plan, Product, Rule, Settings, Station, StationPlan, Task

TAKT = 60
MACHINES = ("Press", "Driver", "Riveter", "Tester", "Glue gun", "Hoist")
FEATURES = ("zones", "pins", "rules", "rows", "crews", "people", "types", "space", "count", "walking", "mean", "peak")
# The rows stand in any order; the hidden plan's stations are fuller.
HARDSHIPS = ("shuffled", "tight")
# Walks are listed between tasks up to so many rows apart.
_WALKING_REACH = 30


@dataclass
class Hidden:
    line: Line
    # What the plan is judged by, whatever the objective.
    asked: dict
    plan: Plan
    features: set[str]

    def settings(self, **more) -> Settings:
        return Settings.of("balance", **self.asked | more)

    @property
    def figures(self) -> dict:
        return evaluate(self.line, self.plan, self.settings()).figures


@dataclass
class _Post:
    """A station of the hidden plan."""

    name: str
    heads: int
    person: Operator | None
    machines: list[str]
    tasks: list[str] = field(default_factory=list)


class _Inventor:
    def __init__(self, seed: int, most_tasks: int) -> None:
        self.dice = dice = Random(seed)
        self.count = round(50 * (most_tasks / 50) ** dice.random())
        self.features = {name for name in (*FEATURES, *HARDSHIPS) if dice.random() < (0.12 if name == "rows" else 0.35)}
        self.features -= {"crews"} if "people" in self.features else set()
        self.features -= {"shuffled"} if "rows" in self.features else set()
        self.products = "ABCDEFGH"[: dice.choice([1, 2, 3, 3, 5, 8])]
        self.names = [f"T{number}" for number in range(self.count)]
        self.posts = self._posts()
        self.post_of = {task: post for post in self.posts for task in post.tasks}
        self.walks = self._walks()

    def _posts(self) -> list[_Post]:
        dice, posts, left, usual = self.dice, [], self.names, self.dice.randint(3, 9)
        while left:
            machines = dice.sample(MACHINES, 2)
            skills = tuple({*machines, *dice.sample(MACHINES, 3)}) if dice.random() < 0.5 else ()
            person = Operator(f"P{len(posts)}", dice.choice([0.8, 0.9, 1, 1, 1.1, 1.25]), skills)
            heads = dice.choice([1, 1, 2, 3]) if "crews" in self.features else 1
            size = dice.randint(max(2, usual - 2), usual + 2)
            name = f"ST{10 * len(posts) + 10:04}"
            posts.append(_Post(name, heads, person if "people" in self.features else None, machines, left[:size]))
            left = left[size:]
        return posts

    def _walks(self) -> dict[str, dict[str, float]]:
        if "walking" not in self.features:
            return {}
        spots = {task: self.dice.randint(0, 5) for task in self.names}
        near = {
            task: self.names[max(0, row - _WALKING_REACH) : row + _WALKING_REACH] for row, task in enumerate(self.names)
        }
        return {a: {b: abs(spots[a] - spots[b]) / 2 for b in near[a] if spots[a] != spots[b]} for a in self.names}

    def _times(self, post: _Post) -> dict[str, dict[str, float | None]]:
        """Scaled so that the heaviest product, or the mean, fills the station to between 82 (or 92) and 98 %."""
        dice, raw = self.dice, {}
        for task in post.tasks:
            usual, kind = dice.lognormvariate(0, 0.6), dice.random()
            own = {of: usual * (dice.uniform(0.7, 1.3) if kind < 0.3 else 1) for of in self.products}
            lacking = dice.sample(self.products, dice.randrange(len(self.products))) if kind > 0.8 else []
            raw[task] = {of: None if of in lacking else time for of, time in own.items()}
        works = [sum(times[of] or 0 for times in raw.values()) for of in self.products]
        orders = ([task for task in post.tasks if raw[task][of]] for of in self.products)
        walking = max(sum(self.walks.get(a, {}).get(b, 0) for a, b in zip(own, own[1:] + own[:1])) for own in orders)
        binding = max(works)
        if self.features & {"mean", "peak"}:
            binding = max(sum(works) / len(works), max(works) / 1.15 if "peak" in self.features else 0)
        filled = dice.uniform(0.92 if "tight" in self.features else 0.82, 0.98)
        room = (TAKT * post.heads * filled - walking) * (post.person.efficiency if post.person else 1)
        return {
            task: {of: time and max(0.1, int(time * room / binding * 10) / 10) for of, time in times.items()}
            for task, times in raw.items()
        }

    def _task(self, row: int, times: dict[str, float | None]) -> Task:
        dice, name, features = self.dice, self.names[row], self.features
        post = self.post_of[name]
        earlier = self.names[max(0, row - dice.choice([3, 10, 25])) : row]
        place, reach = self.posts.index(post), dice.choice([0, 1, 2])
        zone = (
            self.posts[max(0, place - reach) : place + reach + 1]
            if "zones" in features and dice.random() < 0.12
            else []
        )
        return Task(
            name,
            predecessors=tuple(dice.sample(earlier, min(len(earlier), dice.choice([0, 1, 1, 1, 2, 2])))),
            product_times=times,
            allowed_stations=tuple(own.name for own in zone),
            space=dice.randint(0, 4),
            machine=dice.choice(post.machines) if features & {"types", "people"} and dice.random() < 0.4 else "",
        )

    def _rules(self) -> tuple[Rule, ...]:
        rules = []
        for _ in range(self.count // 10 * ("rules" in self.features)):
            row = self.dice.randrange(self.count - 8)
            task, other = self.names[row], self.names[row + self.dice.randint(1, 8)]
            rules.append(Rule("together" if self.post_of[task] is self.post_of[other] else "apart", task, other))
        return tuple(rules)

    def hidden(self) -> Hidden:
        features, posts = self.features, self.posts
        times = {task: own for post in posts for task, own in self._times(post).items()}
        tasks = {name: self._task(row, times[name]) for row, name in enumerate(self.names)}
        spaces = [sum(tasks[task].space for task in post.tasks) for post in posts]
        people = [post.person for post in posts if post.person]
        people += [Operator("Spare")] * bool(people)
        rows = self.dice.sample(self.names, self.count) if "shuffled" in features else self.names
        line = Line(
            tuple(tasks[name] for name in rows),
            tuple(Product(name, demand=1) for name in self.products),
            tuple(Station(post.name) for post in posts),
            adjustments={"": self.walks} if self.walks else {},
            rules=self._rules(),
            cycle_time=TAKT,
            task_order="rows" if "rows" in features else "",
            max_tasks_per_station=max(len(post.tasks) for post in posts) if "count" in features else None,
            space_per_station=max(spaces) if "space" in features else None,
            max_operators_per_station=3 if "crews" in features else None,
            max_machine_types_per_station=2 if "types" in features else None,
            operators=tuple(self.dice.sample(people, len(people))),
            peak_limit=1.15 if "peak" in features else None,
        )
        pinned = self.dice.sample(self.names, 5) if "pins" in features else []
        asked = {"pins": tuple(Pin(task, self.post_of[task].name) for task in pinned)}
        asked |= {"mixed": "mean"} if features & {"mean", "peak"} else {}
        plan = Plan({of: tuple(_planned(post, line.tasks_of[of]) for post in posts) for of in self.products})
        return Hidden(line, asked, plan, features)


def _planned(post: _Post, own_tasks: dict) -> StationPlan:
    tasks = tuple(task for task in post.tasks if task in own_tasks)
    return StationPlan(post.name, tasks, operators=post.heads, operator=post.person.name if post.person else "")


def hidden_line(seed: int, most_tasks: int = 1000) -> Hidden:
    hidden = _Inventor(seed, most_tasks).hidden()
    broken = evaluate(hidden.line, hidden.plan, hidden.settings()).broken
    if broken:
        raise RuntimeError(f"The hidden plan of seed {seed} does not hold: {broken[0]}")
    return hidden


def disturbed(hidden: Hidden, moves: int, seed: int) -> Line:
    """The hidden plan as today's line, with so many tasks a station or two from where they belong."""
    dice, layout = Random(seed), next(iter(hidden.plan.products.values()))
    names = [at.station for at in layout]
    today = {task: station for of in hidden.plan.products for task, station in hidden.plan.stations_of(of).items()}
    for task in dice.sample(sorted(today), moves):
        place = names.index(today[task])
        moved = dice.choice([name for name in names[max(0, place - 2) : place + 3] if name != today[task]])
        # A station that lost its last task would take its operators out of today's count.
        today[task] = moved if list(today.values()).count(today[task]) > 1 else today[task]
    return replace(
        hidden.line,
        tasks=tuple(replace(task, current_station=today[task.id]) for task in hidden.line.tasks),
        stations=tuple(Station(at.station, operators=at.operators, current_operator=at.operator) for at in layout),
    )


def question(hidden: Hidden, seed: int) -> tuple[Line, dict, str, object]:
    """In turn each objective: the line, what is asked, the figure, and the hidden plan's value of it."""
    figures, size = hidden.figures, {"stations": len(hidden.line.stations)}
    size["operators"] = int(figures["operators"])
    if seed % 3 == 0:
        return hidden.line, {"objective": "stations"}, "operators", figures["operators"]
    if seed % 3 == 1:
        return hidden.line, {"objective": "cycle-time", **size}, "cycle_time", figures["cycle_time"]
    moves = Random(seed).choice([1, 2, 5, 10, 20])
    return disturbed(hidden, moves, seed), {"objective": "moves"}, "moves", moves
