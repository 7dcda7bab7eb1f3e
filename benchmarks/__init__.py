"""Speed and quality, each measured beside a baseline in the same run. Run a module: `python -m benchmarks.balance`."""
