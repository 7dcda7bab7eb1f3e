"""Invented plain lists full of coincidences. Every row is a task, and there are no links and no products.

python -m tests.files.plain_lists [COUNT [FIRST SEED]]
"""

import csv
import random
import sys
import tempfile
from pathlib import Path

from planner.files import read
from planner.model import InputError
from tests.files.layouts import LANGUAGES, PARTS, VERBS
from tests.files.sheets import book

STRAY_HEADERS = ["Bin", "Zone", "Level", "Qty", "Part no", "Ref", "Version", "Item", "Group", "Lager", "X1", "A", ""]
REMARKS = [None, None, None, "check", "Total", "average", "see 3", "new", 2]
MISLEADING_NAMES = ["Total leak test", "Sum check", "Mean pressure test"]


def stray_numbers(dice, count):
    """Such as could be links, marks, products or times."""
    return dice.choice(
        [
            [dice.randint(1, count) for _ in range(count)],
            [dice.randint(1, 3) for _ in range(count)],
            [dice.randint(0, 1) for _ in range(count)],
            [None, *(dice.randint(1, row) for row in range(1, count))],
            [None, *range(1, count)],
            [1 + row * 3 // count for row in range(count)],
            [5 * dice.randint(1, 6) for _ in range(count)],
        ]
    )


def with_blanks(dice, cells, share):
    return [None if dice.random() < share else cell for cell in cells]


def plain_list(seed):
    """The rows, and the times of the tasks."""
    dice = random.Random(seed)
    count, words = round(4 * 30 ** dice.random()), dice.choice(LANGUAGES)
    step, most = dice.choice([(5, 4), (5, 12), (10, 3), (1, 5), (0.25, 8)])
    times = [step * dice.randint(1, most) for _ in range(count)]
    pool = [f"{verb} {part}" for verb in VERBS for part in PARTS]
    pool = dice.sample(pool, max(count // 2, 3)) if dice.random() < 0.2 else pool
    names = [dice.choice(MISLEADING_NAMES if dice.random() < 0.02 else pool) for _ in range(count)]
    names = [name.upper() if dice.random() < 0.2 else name for name in names]
    numbers = list(map(dice.choice([int, lambda n: 10 * n, "T{}".format]), range(1, count + 1)))
    blanked, share = dice.choice(["number", "name", "time", "none", "none"]), 0.1
    if blanked == "number":
        numbers[1:] = with_blanks(dice, numbers[1:], share)
    elif blanked == "name":
        names[3:] = with_blanks(dice, names[3:], share)
    elif blanked == "time":
        times[3:] = with_blanks(dice, times[3:], share)
    columns = [(words.task, numbers), (words.name, names), (words.time, times)]
    for header in dice.sample(STRAY_HEADERS, dice.randint(0, 3)):
        stray = with_blanks(dice, stray_numbers(dice, count), dice.choice([0, 0, 0.3]))
        columns.insert(dice.randint(2, len(columns)), (header or None, stray))
    if dice.random() < 0.5:
        columns.append(("Remarks", [dice.choice(REMARKS) for _ in range(count)]))
    return [list(row) for row in zip(*([header, *cells] for header, cells in columns))], times


def fault_in(seed, folder):
    """What is wrong with the reading, if anything."""
    rows, times = plain_list(seed)
    if seed % 10:
        with (path := folder / "list.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        book(rows).save(path := folder / "list.xlsx")
    try:
        line = read(path).line
    except InputError as refusal:
        return f"not read: {refusal}"
    if line.all_arcs or len(line.product_names) > 1:
        return f"gained {len(line.all_arcs)} links and the products {line.product_names}"
    found = [task.time for task in line.tasks]
    return "" if found == times else f"has {len(found)} of {len(times)} tasks, or other times"


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), *(5000, 0)[len(sys.argv) - 1 :]]
    with tempfile.TemporaryDirectory() as name:
        faults = {seed: fault for seed in range(first, first + count) if (fault := fault_in(seed, Path(name)))}
    for seed, fault in faults.items():
        print(seed, fault)
    print(f"{len(faults)} of {count} lists were not read rightly.")
    sys.exit(bool(faults))
