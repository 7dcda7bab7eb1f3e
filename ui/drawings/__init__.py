"""Charts as plain painting, the same on screen, in a picture file and in the report."""
