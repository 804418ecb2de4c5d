"""What is fitted, and how: a mixed model on a few groups, its evidence and its cross-validation."""
