"""Task lists and acquisition tables as plants lay them out."""

from planner.files.foreign.importer import import_tables

__all__ = ["import_tables"]
