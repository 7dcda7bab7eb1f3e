"""Importing invented task lists, beside openpyxl merely loading the same files."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

import openpyxl

from benchmarks.harness import options, record
from planner.files import read_line


def write_task_list(path: Path, tasks: int, products: int) -> None:
    dice, book = Random(tasks), openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Ligne 1")
    sheet.append(["Équilibrage"])
    sheet.append(["N°", "Désignation", *(f"Temps (s) P{n}" for n in range(products)), "Antécédents"])
    for task in range(1, tasks + 1):
        before = sorted({dice.randrange(max(1, task - 40), task) for _ in range(2)} if task > 1 else ())
        times = (dice.randint(20, 400) / 10 for _ in range(products))
        sheet.append([task, f"Visser la pièce {task}", *times, "; ".join(map(str, before))])
    book.save(path)


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


if __name__ == "__main__":
    options(__doc__)
    table = []
    with tempfile.TemporaryDirectory() as folder:
        for tasks, products in ((1000, 1), (1000, 5), (10_000, 1), (10_000, 5), (10_000, 100)):
            write_task_list(path := Path(folder) / "list.xlsx", tasks, products)
            own, baseline = (
                statistics.median(seconds(partial(reader, path)) for _ in range(1 if products > 5 else 5))
                for reader in (read_line, openpyxl.load_workbook)
            )
            table.append([tasks, products, own, baseline, own / baseline])
    headers = ["Tasks", "Products", "Import (s)", "openpyxl load (s)", "Ratio"]
    record(
        "reading",
        "An import finds the table and its columns, parses every cell and checks the line. "
        "Median of five runs; one run with 100 products.",
        headers,
        table,
    )
