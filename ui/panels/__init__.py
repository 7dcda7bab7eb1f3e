"""What stands round the views: the question, the scenarios, the figures and the problems."""
