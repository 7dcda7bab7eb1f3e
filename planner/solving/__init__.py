"""What several studies share: the line in whole numbers, common constraints, and the keeping of the best plans."""
