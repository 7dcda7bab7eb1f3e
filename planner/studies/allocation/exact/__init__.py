"""The exact model: proves fronts on lines where tasks fit few places, and repairs a few stations of any line."""
