"""The answer of an analysis, and what can be done with it without training."""
