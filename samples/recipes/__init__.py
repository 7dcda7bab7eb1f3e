"""The invented lines behind the sample workbooks, by file name."""

from collections.abc import Callable

from planner.model import Line
from samples.recipes import (
    cylinder_head,
    dishwasher_door,
    heat_pumps,
    lawn_tractor,
    modular_lines,
    office_chair,
    polo_shirt,
    steering_column,
)

RECIPES: dict[str, Callable[[], Line]] = {
    "steering-column.xlsx": steering_column.line,
    "heat-pumps.xlsx": heat_pumps.line,
    "office-chair.xlsx": office_chair.line,
    "cylinder-head.xlsx": cylinder_head.line,
    "gearbox-housing.xlsx": modular_lines.gearbox_housing,
    "valve-block.xlsx": modular_lines.valve_block,
    "polo-shirt.xlsx": polo_shirt.line,
    "dishwasher-door.xlsx": dishwasher_door.line,
    "lawn-tractor.xlsx": lawn_tractor.line,
}
