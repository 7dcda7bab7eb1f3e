"""Numbers, colours, small widgets, questions and background jobs: what every other room uses."""
