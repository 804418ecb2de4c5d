"""The simple values of gamma: for each grid, its spacing and its largest value."""

TARGETS = {"integers": (1.0, 5.0), "halves": (0.5, 3.0), "quarters": (0.25, 3.0)}
