"""The search that works on any line: first plans by filling, then annealing along the front."""
