"""Compiled helpers that both transfer searches use to judge one station's sequence."""

from planner.engines.kernels import inlined
from planner.studies.transfer.data import Arrays


@inlined
def column(line: Arrays, station: int) -> int:
    return station if line.times.shape[1] > 1 else 0


@inlined
def setup(line: Arrays, station: int, first: int, then: int) -> int:
    return line.setups[line.setup_variants[column(line, station)], first, then]


@inlined
def machines_for(line: Arrays, work: int) -> int:
    """One more than a station may have if the work is too much."""
    machines = 1
    while machines < len(line.capacities) and line.capacities[machines] < work:
        machines += 1
    return machines
