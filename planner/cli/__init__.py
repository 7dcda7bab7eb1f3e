"""The command line. Exit status: 0 a plan or a clean check, 1 no plan, 2 bad input."""

from planner.cli.commands import main

__all__ = ["main"]
