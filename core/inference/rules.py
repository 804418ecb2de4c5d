"""Every price and threshold that decides an answer or a verdict, with its source.

Scores and prices are in units of −2 log probability. Other modules keep only budgets (how many
starts, steps and proposals are tried), the priors of the link, and tolerances of arithmetic.
"""

# The design

FEW_VALUES = 6
ROWS_PER_SERIES = 3
LEVEL_WIDTH = 0.2

# The model of the errors

ORDINARY_ERROR = 0.03
LARGEST_OFFSET = 0.06
OFFSET_SHARE = 5.0
LARGEST_RESIDUAL = 4.0
ERROR_FLOOR = 4e-4

# The score

MOST_FACTS = 100
FACTS_IN_SERIES = 20
SERIES_WEIGHT = 1.5
VARIABLE_PRICE = 2.0
EXPONENT_PRICE = 5.5
CLASSICAL_PRICE = 4.0
GROUP_PRICE = 7.0
ESTIMATE_PRICE = 10.0
CONSTANT_PRICE = 30.0
BASIS_PRICE = 12.0
LARGE_EXPONENT = 8
TERM_PRICE = 8.0
RIVAL_MARGIN = 4.0

# The verdict

EVIDENCE = 8.0
MATERIAL_SHARE = 0.3
NARROW_RANGE = 0.15
VISIBLE_BEND = 450.0
WELL_MAPPED = 0.5
MANY_ROWS = 24
HELD_SHARE = 0.1
HANDFUL = 4
OUTLYING = 5.5
WELL_EXPLAINED = 0.9
HARDLY_EXPLAINED = 0.25
