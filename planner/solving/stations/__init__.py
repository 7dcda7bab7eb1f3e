"""The plain balancing problem: one set of times, precedences, and stations that are all alike."""

from planner.solving.stations.graph import TaskGraph
from planner.solving.stations.search import Packing, fewest_stations, shortest_cycle

__all__ = ["Packing", "TaskGraph", "fewest_stations", "shortest_cycle"]
