"""Saving into the package that was read: only what changed is written, and every other part is copied."""
