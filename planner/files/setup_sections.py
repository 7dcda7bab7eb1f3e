"""The setup times of .alb files (Scholl, Boysen and Fliedner), as rows of Adjustments."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from planner.files.tables import Table
from planner.model import Place, Problem
from planner.model.numbers import tidy
from planner.model.problems import error, warning

FORWARD, BACKWARD = "setup times forward", "setup times backward"
Pair = tuple[str, str]
_SETUP = re.compile(r"([^\s,;:]+)[\s,;]+([^\s,;:]+)\s*:\s*([0-9]{1,12}(?:[.,][0-9]{1,12})?)")


@dataclass
class Setups:
    forward: dict[Pair, float] = field(default_factory=dict)
    backward: dict[Pair, float] = field(default_factory=dict)

    def between(self, tasks: Collection[str]) -> list[dict[Pair, float]]:
        """For comparing. A time of 0 is the same as none."""
        return [
            {(first, then): time for (first, then), time in own.items() if time and first in tasks and then in tasks}
            for own in (self.forward, self.backward)
        ]


def read_section(
    lines: Iterable[tuple[Place, str]], tasks: Collection[str], problems: list[Problem]
) -> dict[Pair, float]:
    times: dict[Pair, float] = {}
    for place, text in lines:
        found = _SETUP.fullmatch(text)
        if not found or found[1] not in tasks or found[2] not in tasks:
            message = f'"{text[:40]}" is not two tasks of this file with a setup time, such as 1,2:5.'
            problems.append(error(message, place))
            continue
        time = int(found[3]) if found[3].isdigit() else tidy(float(found[3].replace(",", ".")))
        if times.setdefault((found[1], found[2]), time) != time:
            problems.append(error(f"{found[1]} and {found[2]} already have another setup time further up.", place))
    return times


def common_setups(products: Mapping[str, tuple[Collection[str], Setups]], problems: list[Problem]) -> Setups:
    """`products` gives each one's tasks and setups. They must agree on the tasks that they share."""
    common, earlier = Setups(), dict[str, tuple[Collection[str], Setups]]()
    if not any(own.forward or own.backward for _, own in products.values()):
        return common
    for name, (tasks, own) in products.items():
        for other, (other_tasks, others) in earlier.items():
            shared = set(tasks).intersection(other_tasks)
            if own.between(shared) != others.between(shared):
                message = f"{other} and {name} have different setup times. A line has one set for all its products, "
                problems.append(warning(message + "so none were read. Open a file alone to plan with its setups."))
                return Setups()
        earlier[name] = (tasks, own)
        common.forward |= own.forward
        common.backward |= own.backward
    return common


def adjustments_table(setups: Setups) -> Table:
    """A way back that the file leaves out takes no time, whereas a blank Return time would mean the forward one."""
    forward, backward = setups.forward, setups.backward
    rows = tuple((*pair, forward.get(pair), backward.get(pair, 0)) for pair in forward | backward)
    return Table("Adjustments", ("From", "To", "Time", "Return time"), rows)
