"""Task lists and acquisition tables as plants lay them out.

`blocks` finds the tables, `detectors` make claims about them, the `resolver` picks the reading or asks, and the
`builder` writes it down. `surroundings` reads what the rest of the file says of those tasks.
"""

from planner.files.foreign.importer import import_tables

__all__ = ["import_tables"]
