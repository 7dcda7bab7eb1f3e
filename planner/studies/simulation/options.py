"""What can be asked of this study."""

from dataclasses import dataclass

from planner.model.options import flag, option


@dataclass(frozen=True)
class Options:
    variation: float | None = option(
        "number",
        "Assume variation (%)",
        "the deviation of manual work that has none given, in percent of its time",
        blank="none",
        may_be_zero=True,
    )
    front: bool = flag("For every number of places", "the trade-off of buffer places against output")
    buffers: int | None = option(
        "count",
        "Buffer places",
        "places to share out between the stations, in place of the workbook's",
        blank="as they are",
        may_be_zero=True,
    )
