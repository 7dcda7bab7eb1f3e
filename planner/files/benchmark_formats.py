"""The line balancing literature's formats: .alb (Otto and others) and .IN2 (Scholl)."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import takewhile
from pathlib import Path

from planner.files import cells, setup_sections
from planner.files.setup_sections import Setups
from planner.files.sources.text import decode
from planner.files.tables import Table, TableBuilder
from planner.model import InputError, Place, Problem
from planner.model.checks import MOST_TASKS
from planner.model.problems import error, warning

SUFFIXES = (".alb", ".in2")
_Lines = list[tuple[Place, str]]


@dataclass
class _Graph:
    times: dict[str, tuple[str, Place]] = field(default_factory=dict)
    predecessors: dict[str, list[str]] = field(default_factory=dict)
    settings: dict[str, tuple[str, Place]] = field(default_factory=dict)
    setups: Setups = field(default_factory=Setups)
    problems: list[Problem] = field(default_factory=list)

    def add_arcs(self, lines: _Lines) -> None:
        for place, text in lines:
            ends = re.split(r"[\s,;]+", text)
            if len(ends) != 2 or not all(end in self.times for end in ends):
                self.problems.append(error(f'"{text[:40]}" is not a pair of tasks of this file.', place))
            else:
                self.predecessors.setdefault(ends[1], []).append(ends[0])


def is_graph(path: Path, data: bytes) -> bool:
    """By its ending or, whatever that is, by what it holds."""
    if path.suffix.lower() in SUFFIXES:
        return True
    text = data.removeprefix(codecs.BOM_UTF8).strip()
    if re.match(rb"(?i)<(number of (tasks|stations)|cycle time)>", text):
        return True
    if not (count := re.match(rb"(\d{1,5})\s*\n", text)):
        return False
    # The number of tasks, as many times, and then pairs.
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    times, pairs = lines[1 : int(count[1]) + 1], lines[int(count[1]) + 1 :]
    has_times = all(re.fullmatch(rb"\d+(\.\d+)?", line) for line in times)
    return has_times and bool(pairs) and bool(re.fullmatch(rb"-?\d+[ ,;]+-?\d+", pairs[0]))


def read_graphs(files: Sequence[tuple[Path, bytes]]) -> tuple[dict[str, Table], list[Problem]]:
    """Each file is one product, named by its stem."""
    graphs: dict[str, _Graph] = {}
    for path, data in files:
        text, _ = decode(path.name, data)
        lines = [
            (Place(path.name, f"line {n}"), line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()
        ]
        name, copy = path.stem.strip() or "Product", 1
        while name.casefold() in map(str.casefold, graphs):
            copy += 1
            name = f"{path.stem} {copy}"
        graphs[name] = _alb(path.name, lines) if text.lstrip().startswith("<") else _in2(path.name, lines)
    tables, problems = _tables(graphs), [problem for graph in graphs.values() for problem in graph.problems]
    setups = setup_sections.common_setups({name: (own.times, own.setups) for name, own in graphs.items()}, problems)
    if setups.forward or setups.backward:
        tables["Adjustments"] = setup_sections.adjustments_table(setups)
    return tables, problems


def _task_count(name: str, lines: _Lines) -> int:
    if not lines or not re.fullmatch(r"[0-9]{1,9}", lines[0][1]) or not 0 < int(lines[0][1]) <= MOST_TASKS:
        raise InputError(
            error(f"The number of tasks (1 to {MOST_TASKS:,}) is missing.", lines[0][0] if lines else Place(name))
        )
    return int(lines[0][1])


def _alb(name: str, lines: _Lines) -> _Graph:
    sections: dict[str, _Lines] = {}
    current: _Lines = []
    for place, text in lines:
        if text.startswith("<"):
            current = sections.setdefault(text.strip("<> ").lower(), [])
        else:
            current.append((place, text))
    graph, count = _Graph(), _task_count(name, sections.pop("number of tasks", []))
    for place, text in sections.pop("task times", []):
        parts = re.split(r"[\s:;]+", text)
        if len(parts) != 2 or parts[0] in graph.times or "," in parts[0]:
            graph.problems.append(error(f'"{text[:40]}" is not a new task with its time.', place))
        else:
            graph.times[parts[0]] = (parts[1], place)
    if len(graph.times) != count:
        graph.problems.append(
            error(f"The file announces {count} tasks but gives times for {len(graph.times)}.", Place(name))
        )
    graph.add_arcs(sections.pop("precedence relations", []))
    graph.setups = Setups(
        forward=setup_sections.read_section(sections.pop(setup_sections.FORWARD, []), graph.times, graph.problems),
        backward=setup_sections.read_section(sections.pop(setup_sections.BACKWARD, []), graph.times, graph.problems),
    )
    for section, setting in (("cycle time", "Cycle time"), ("number of stations", "Stations")):
        for place, text in sections.pop(section, [])[:1]:
            graph.settings[setting] = (text, place)
    if "end" not in sections:
        graph.problems.append(warning("The file has no <end> line, so it may have been cut short.", Place(name)))
    # What follows <end> tells how the case was made, and is no data.
    for section in sorted(set(takewhile(lambda title: title != "end", sections)) - {"order strength"}):
        graph.problems.append(warning(f"The section <{section[:40]}> is not used.", Place(name)))
    return graph


def _in2(name: str, lines: _Lines) -> _Graph:
    graph, count = _Graph(), _task_count(name, lines)
    if len(lines) <= count:
        raise InputError(error(f"The file announces {count} tasks but ends after {len(lines) - 1} times.", Place(name)))
    for number, (place, text) in enumerate(lines[1 : count + 1], 1):
        graph.times[str(number)] = (text, place)
    arcs = lines[count + 1 :]
    end = next((index for index, (_, text) in enumerate(arcs) if re.fullmatch(r"-1[\s,;]+-1", text)), None)
    if end is None:
        graph.problems.append(
            warning("The file has no closing -1,-1 line, so it may have been cut short.", Place(name))
        )
    graph.add_arcs(arcs[:end])
    return graph


def _tables(graphs: dict[str, _Graph]) -> dict[str, Table]:
    tasks, products, line = (
        TableBuilder("Tasks", "Task"),
        TableBuilder("Products", "Product"),
        TableBuilder("Line", "Setting", "Value"),
    )
    suffixes = {name: f": {name}" if len(graphs) > 1 else "" for name in graphs}
    for task in dict.fromkeys(task for graph in graphs.values() for task in graph.times):
        times = {f"Time{suffixes[name]}": graph.times.get(task) for name, graph in graphs.items()}
        places = {header: given[1] for header, given in times.items() if given}
        row: dict[str, cells.Cell] = {"Task": task}
        row |= {header: given[0] if given else None for header, given in times.items()}
        for name, graph in graphs.items():
            row[f"Predecessors{suffixes[name]}"] = ", ".join(graph.predecessors.get(task, ())) or None
        tasks.add(row, partial(_place_of, places))
    for name, graph in graphs.items():
        cycle, place = graph.settings.pop("Cycle time", (None, Place())) if len(graphs) > 1 else (None, Place())
        products.add({"Product": name, "Cycle time": cycle}, place)
        for setting, (value, place) in graph.settings.items():
            line.add({"Setting": setting, "Value": value}, place)
    # These formats never group thousands, so either mark is a decimal one.
    return {builder.name: builder.build(".,") for builder in (line, products, tasks)}


def _place_of(places: dict[str, Place], header: str) -> Place:
    """Everything about a task points at the line that gives its time."""
    return places.get(header.replace("Predecessors", "Time"), next(iter(places.values())))
