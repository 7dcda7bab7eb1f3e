"""The functions whose answers are known to be Excel's. `tests/files/test_formula_results.py` compares each."""

from planner.files.formulas.functions import criteria, library, lookups, rounding, scalars, sums
from planner.files.formulas.functions.function import Function

FUNCTIONS: dict[str, Function] = {
    name: function
    for module in (scalars, rounding, sums, criteria, lookups, library)
    for name, function in module.FUNCTIONS.items()
}
