"""One local search that puts tasks on stations, under any mix of constraints."""
