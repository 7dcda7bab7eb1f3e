"""Everything in Linewright that needs no window."""

__version__ = "1.0.0"
