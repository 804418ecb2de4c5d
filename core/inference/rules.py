"""Every price and threshold that decides an answer or a verdict, with its source.

Scores and prices are in units of −2 log probability. "Computed sets" are the tables of
`benchmarks/accuracy.py`; `benchmarks/ablation.py` switches each price off on them. Other modules
keep only budgets (how many starts, steps and proposals are tried), the priors of the link, and
tolerances of arithmetic. How much the data counts, and the margin of a rival, stand in
`core/base/criterion.py`, because the formulas are judged by them too.
"""

from ..base import criterion

# The design

# A text column with at most this many values may be a category, and an input with at most this
# many keeps to "a few values". A convention: laboratories compare two to six variants.
FEW_VALUES = 6
# Series hold at least this many different rows on average; with fewer, an offset cannot be told
# from a slope. Twice as many are asked where the sign of a series is weak.
ROWS_PER_SERIES = 3
# An input keeps to levels if at most this share of its range lies inside them. A convention.
LEVEL_WIDTH = 0.2
# A series holds an input fixed if at most this share of its spread lies inside. A convention.
HELD_SHARE = 0.1

# The model of the errors

ORDINARY_ERROR = criterion.ORDINARY_ERROR
OFFSET_SHARE = criterion.OFFSET_SHARE
# Offsets beyond this mean that something unrecorded differs between the series. Ordinary errors in
# five specimens exceed it 3 times in 1,000.
LARGEST_OFFSET = 0.06
# No row counts for more than this many standard deviations. A normal error exceeds it once in
# 16,000 rows.
LARGEST_RESIDUAL = 4.0
# An error below this share of the output's variation counts as none, or a noise-free table would
# reward every group that fits one more decimal. Set on the noise-free computed laws.
ERROR_FLOOR = 4e-4

# The score: what a law costs. All are set on the computed sets.

# For each variable in a product, and for each e-fold of its whole exponent.
VARIABLE_PRICE = 2.0
EXPONENT_PRICE = 5.5
# For a classical number, however many variables it has.
CLASSICAL_PRICE = 4.0
# For a group of the basis, where that has an exponent above the second. Classical numbers keep
# within 4, and their common products within 8.
BASIS_PRICE = 12.0
LARGE_EXPONENT = 8
# For each input that the law uses anywhere. Of two tied inputs, it takes one throughout.
INPUT_PRICE = 0.5
# For each group, each estimated exponent and each unknown constant.
GROUP_PRICE = 7.0
ESTIMATE_PRICE = 10.0
CONSTANT_PRICE = 30.0
# For a category, an origin of the output, and a sign that is kept in a group.
TERM_PRICE = 8.0
# For the difference of two like quantities other than temperatures.
DIFFERENCE_PRICE = 8.0

# The choice

RIVAL_MARGIN = criterion.RIVAL_MARGIN
# The fall in deviance that makes an effect real: a correction, a contradicted exponent, the better
# fit of a richer law. These are odds of 55 to 1.
EVIDENCE = 8.0

# The verdict

# An effect is material if it takes this share of what a law leaves. A convention.
MATERIAL_SHARE = 0.3
# An input whose logarithm has a smaller standard deviation than this hardly varies. It is that of
# an even spread over a factor of 1.7; docs/how-much-data.md shows answers failing below 2.
NARROW_RANGE = 0.15
# Two groups count as one only if rows × signal-to-noise × the second's variance exceeds this, so
# that a typical bend could have shown. Set on planted laws whose inputs vary by 1.2 to 2 times.
VISIBLE_BEND = 450.0
# Among at least so many rows, a group that varies only in a handful could be fitting their errors.
# Conventions.
MANY_ROWS = 24
HANDFUL = 4
# An outlier misses by this many standard deviations, of all rows and of its neighbours. A normal
# error does so once in 26 million rows.
OUTLYING = 5.5
# Below these R² a number counts as partly unexplained, an outcome as that, and either as hardly
# predicted. Conventions.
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
