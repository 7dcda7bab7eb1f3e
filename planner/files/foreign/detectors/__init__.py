"""Each detector looks at a table and makes claims. None changes anything, and none knows of another."""

from planner.files.foreign.detectors import (  # noqa: F401  (importing a module registers its detectors)
    candidates,
    cautions,
    kinds,
    labels,
    links,
    marks,
    product_rows,
    row_looks,
    row_sums,
    shape,
    stations,
    times,
)
from planner.files.foreign.detectors.registry import claims_about

__all__ = ["claims_about"]
