"""A station's time for one product, as the blocks of a stacked bar."""

from typing import NamedTuple

from planner.model.loads import StationLoad


class Block(NamedTuple):
    """`kind` is task, adjustment, exchange or waiting. `side` is 0 (operator), 1 (machine) or None (both)."""

    kind: str
    start: float
    end: float
    task: str = ""
    side: int | None = None


def blocks_of(at: StationLoad) -> list[Block]:
    """In time per machine or operator, from the bottom up."""
    return _side_by_side(at) if at.parallel else _in_turn(at)


def _in_turn(at: StationLoad) -> list[Block]:
    blocks, level, machines = [], 0.0, at.servers
    for step in at.steps:
        if step.adjustment:
            blocks.append(Block("adjustment", level, level := level + float(step.adjustment) / machines))
        blocks.append(Block("task", level, level := level + float(step.work.total) / machines, step.task))
    return blocks


def _side_by_side(at: StationLoad) -> list[Block]:
    blocks, levels = [], [0.0, 0.0]
    for step in at.steps:
        for side, time in enumerate((step.work.operator, step.work.machine)):
            if time:
                blocks.append(Block("task", levels[side], levels[side] + float(time), step.task, side))
                levels[side] += float(time)
    level = max(levels)
    if at.waiting:
        blocks.append(Block("waiting", min(levels), level, side=levels.index(min(levels))))
    for kind, time in (("adjustment", at.adjustment), ("exchange", at.exchange)):
        if time:
            blocks.append(Block(kind, level, level := level + float(time)))
    return blocks
