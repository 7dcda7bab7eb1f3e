"""The line, its plans and what can be wrong with them. All of it is immutable."""

from planner.model.line import Line, Work
from planner.model.plan import Plan, Result, Scenario, StationPlan, Status
from planner.model.problems import InputError, Place, Problem
from planner.model.records import Configuration, Operator, Product, Rule, Station, Task, TaskTime
from planner.model.settings import Pin, Settings

__all__ = [
    "Configuration", "InputError", "Line", "Operator", "Pin", "Place", "Plan", "Problem", "Product", "Result", "Rule",
    "Scenario", "Settings", "Station", "StationPlan", "Status", "Task", "TaskTime", "Work",
]  # fmt: skip
