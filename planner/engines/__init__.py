"""Solver back ends and run control. Nothing here knows about production lines."""
