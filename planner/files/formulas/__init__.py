"""Formulas: what they refer to, how that moves with rows and columns, and what they come to."""
