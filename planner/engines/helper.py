"""The child process: compiles search kernels, or runs a plant's own CPLEX or Gurobi."""

import sys
from collections.abc import Sequence
from pathlib import Path


def main(arguments: Sequence[str]) -> int:
    job, *rest = arguments
    if job == "compile":
        from planner.engines.kernels import compile_here

        compile_here(rest[0])
    else:
        from planner.engines.milp import solve_in_folder

        solve_in_folder(Path(rest[0]), rest[1], float(rest[2]), int(rest[3]))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
