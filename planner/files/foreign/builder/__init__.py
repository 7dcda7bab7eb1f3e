"""Writes a settled reading into the format's tables. It guesses nothing."""
