"""Balancing with parallel operators, machine types and named people."""
