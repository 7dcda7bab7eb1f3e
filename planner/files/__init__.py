"""Workbooks and other files, in and out.

A file becomes sheets of raw cells (`sources`), then format 1 tables (`native`, `foreign`), then a line (`parsing`).
"""

from planner.files.foreign.choices import AmbiguousLayout, Choices
from planner.files.reading import read, read_line
from planner.files.saving import SaveError, save, write_template
from planner.files.workbook import Workbook

__all__ = ["AmbiguousLayout", "Choices", "SaveError", "Workbook", "read", "read_line", "save", "write_template"]
