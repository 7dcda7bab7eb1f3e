"""A line with one configuration for all its products: its numbers, its plans, and what is asked of it."""
