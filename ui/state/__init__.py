"""The open document, what is picked in it, and the solves that run on it."""
