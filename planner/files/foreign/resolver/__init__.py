"""Weighs the detectors' claims, and picks the reading that they agree on. Where two remain, it asks.

Weak evidence alone never drops a timed row, never makes links, and never makes or merges products.
"""
