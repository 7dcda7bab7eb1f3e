"""Example workbooks. All are invented; `python -m samples.recipes` writes them anew."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Sample:
    study: str
    title: str
    summary: str
    file_name: str

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(self.file_name)


SAMPLES = (
    Sample("allocate", "Steering column", "Choose the resources, and see what speed costs", "steering-column.xlsx"),
    Sample("changeover", "Heat pumps", "Move the fewest tasks between four products", "heat-pumps.xlsx"),
    Sample("balance", "Office chair", "Balance a line, or rebalance it for a new takt", "office-chair.xlsx"),
    Sample("transfer", "Cylinder head", "Find the fewest CNC machines, with setups", "cylinder-head.xlsx"),
    Sample("modular", "Gearbox housing", "Place modular machines, with precedences", "gearbox-housing.xlsx"),
    Sample("modular", "Valve block", "Place modular machines, tasks in any order", "valve-block.xlsx"),
    Sample("balance", "Polo shirt", "Staff a sewing line, with its machines", "polo-shirt.xlsx"),
    Sample("simulate", "Dishwasher door", "See real output, and where buffers pay", "dishwasher-door.xlsx"),
    Sample("balance", "Lawn tractor", "Rebalance five models for a higher demand", "lawn-tractor.xlsx"),
)


def copy_to(folder: Path) -> list[Path]:
    """A file that is there already may hold the user's work, and stays."""
    folder.mkdir(parents=True, exist_ok=True)
    for sample in SAMPLES:
        if not (folder / sample.file_name).exists():
            (folder / sample.file_name).write_bytes(sample.path.read_bytes())
    return [folder / sample.file_name for sample in SAMPLES]
