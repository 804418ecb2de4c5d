"""The thresholds on which an answer or a verdict turns, with their meaning and how they were set.

Scores and prices are in units of −2 log probability. "Layouts" are the computed tables of
`benchmarks/layouts.py`, and "planted laws" the other computed tables of `benchmarks/accuracy.py`.
Other modules use small multiples of these. They keep their own budgets (steps, starts, pool sizes),
the link's priors, tolerances of arithmetic, and the bounds that only choose a warning's words.
"""

# The design

# A text column with at most this many values may be a category, and an input with at most this
# many keeps to "a few values". A convention: laboratories compare two to six variants.
FEW_VALUES = 6
# Series hold at least this many different rows on average; with fewer, an offset cannot be told
# from a slope. Twice as many are asked where the sign of a series is weak.
ROWS_PER_SERIES = 3
# An input keeps to levels if at most this share of its range lies inside them. A convention.
LEVEL_WIDTH = 0.2

# The model of the errors

# The usual relative error of a stated size or property, and of a series' calibration. It is the
# scale of the prior on each factor's offsets. An assumption: handbook values and workshop sizes.
ORDINARY_ERROR = 0.03
# While laws are searched for and tried on unseen series, a series' offset may take at most this
# many parts of its mean miss to the law's one. Otherwise a law could follow the trend inside each
# sweep and leave all the rest to the offsets. Set with the layouts and the measured tables in
# view.
OFFSET_SHARE = 5.0
# No row counts for more than this many standard deviations. A normal error exceeds it once in
# 16,000 rows.
LARGEST_RESIDUAL = 4.0
# An error below this share of the output's variation counts as none, or a noise-free table would
# reward every group that fits one more decimal. Set on the noise-free planted laws.
ERROR_FLOOR = 4e-4

# Evidence

# The fall in score that makes an effect real: a category, a correction, an exponent that is not
# simple, a law rather than none. These are odds of 55 to 1.
EVIDENCE = 8.0
# A law within this score of the leading one has at least a twentieth of its odds. Within half of
# it, the data alone cannot tell the two apart.
RIVAL_ODDS = 6.0
# Laws whose prices differ by less than this are of like simplicity. It is about the price of
# doubling every exponent of a group of five inputs.
LIKE_PRICE = 20.0
# Whole exponents up to this are simple, and those up to half of it ordinary. Classical numbers keep
# within 4, and their common products within 8.
SIMPLE_EXPONENT = 8
# If more than this many sets of like exponents would fit by accident, those that are not ordinary
# are doubted, and those that are not simple are refused. The usual level of a test.
ACCIDENT = 0.05

# Transfer

# A law whose error on unseen series or rows is at most this much larger (in natural logarithm) is
# practically as good. At 10 % the simple law's own misfit is just under half of the noise.
PRACTICAL_GAIN = 0.1
# Between laws of like simplicity, a gain in transfer that evidence supports counts from this many
# standard errors: the usual one-standard-error rule of cross-validation.
SUPPORTED_ERRORS = 1.0
# One without evidence makes a rival from the first of these, and the leading law from the second.
# They are the one-sided 2.5 % and 0.5 % points of a normal error.
UNSUPPORTED_ERRORS = 1.96
DECISIVE_ERRORS = 2.58
# A richer law needs the first of those too, less one standard error for this much evidence. Set
# with the keyhole and propeller tables in view.
EVIDENCE_PER_ERROR = 50.0

# The verdict

# Offsets of more than this many ordinary errors mean that something unrecorded differs between
# the series. Ordinary errors in five specimens exceed it 3 times in 1,000.
EXCESS_OFFSET = 2.0
# An input whose logarithm has a smaller standard deviation than this hardly varies. It is that of
# an even spread over a factor of 1.7; docs/how-much-data.md shows answers failing below 2.
NARROW_RANGE = 0.15
# A typical bend must be able to change the score by this much for its absence to mean that two
# groups act as one. Set on planted laws whose inputs vary by a factor of 1.2 to 2.
VISIBLE_BEND = 40.0
# A group that varies only in this many rows could be fitting their errors. A convention.
HANDFUL = 4
# An outlier misses by this many standard deviations, of all rows and of its neighbours. A normal
# error does so once in 26 million rows.
OUTLYING = 5.5
# Below this R² the output counts as partly unexplained, and below the second as hardly predicted.
# Conventions.
WELL_EXPLAINED = 0.9
HARDLY_EXPLAINED = 0.25
