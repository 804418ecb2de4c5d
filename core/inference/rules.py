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

# A fall in deviance that chance brings once in 200 times, with one degree of freedom.
EVIDENCE = 8.0
# The share of the misses that a cause must take to be named. Set on computed tables.
MATERIAL_SHARE = 0.3
# The standard deviation of a log input below which its exponent may be untested, by experience.
NARROW_RANGE = 0.15
# Rows × signal over noise × variance of a group, at which a bend shows. Set on planted groups.
VISIBLE_BEND = 450.0
# Rows enough for a handful of them to be an exception, and the spread left without those.
MANY_ROWS = 24
HANDFUL = 4
HELD_SHARE = 0.1
# Normal errors pass so many standard deviations once in 26 million rows.
OUTLYING = 5.5
# Held-out R², by convention: that of a good law, of a good map, and of one that is of little use.
WELL_EXPLAINED = 0.9
WELL_MAPPED = 0.5
HARDLY_EXPLAINED = 0.25
# The settings that must be left to test a law once it is fitted. Set on random outputs.
SPARE_SETTINGS = 3
# The settings for each input that a floor needs. Set on computed tables.
ROWS_PER_INPUT = 15
# With fewer of its rows inside the others' range, a new series is as a rule an extrapolation.
INSIDE_SHARE = 0.25
# With more unknown constants, any few variables can be given any part. One material lacks two.
MOST_CONSTANTS = 2
# The power of a dimension that estimated exponents may leave open. A slip leaves a whole one.
CLOSING_TOLERANCE = 0.1
