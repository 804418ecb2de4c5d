"""Speed and accuracy. Each module is a command that prints its table: python -m benchmarks.NAME."""
