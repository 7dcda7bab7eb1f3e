"""The numbers that steer a simulation."""

# A run ends once its 95 % margin is this share of the output. The points of a front make do with the second.
PRECISION, FRONT_PRECISION = 0.0025, 0.005
# The margin comes from so many stretches of the run, which is enough for their spread to be trusted.
STRETCHES = 32
# Student's t at 95 %, by the least number of stretches that it holds for.
STUDENT = {2: 12.71, 3: 4.31, 4: 3.19, 6: 2.58, 8: 2.37, 16: 2.14, 32: 2.04}
# A batch, and the warm-up, must outlast the line's memory: so many parts at least, for each place that holds a part,
# and for each span from one failure to the next.
LEAST_PARTS, PARTS_PER_PLACE, FAILURES_PER_BATCH, MOST_PARTS = 500, 20, 3, 100_000
# Draws in one call of the kernel, so that Stop is heard within a few hundredths of a second.
DRAWS_PER_CALL = 1_000_000
# The levelled sequence of products repeats after this many parts at most, unless more are needed to give every
# station its true mean load within this share, as with a rare and heavy product.
USUAL_SEQUENCE, MIX_PRECISION = 1000, 0.0005
# A station that fails more often than this on one part has its MTBF in the wrong unit.
MOST_FAILURES_A_PART = 1000
# The first result is worth this much more than the time limit.
GRACE_SECONDS = 2.0
# The hours of a shift, where the workbook has a takt but no available time.
SHIFT_HOURS = 8

# Without a number of places, a front goes up to this many for each gap. It has at most so many points.
PLACES_PER_GAP, MOST_POINTS = 2, 60
# The share of the time for comparing placements; the rest is for fresh runs of the winners.
SEARCH_SHARE = 0.6
# So much of one share is left over, lest the last run find the time up.
SPARE_SHARES = 0.1
# Parts in one trial of a placement, as far as time allows.
FEWEST_TRIAL_PARTS, MOST_TRIAL_PARTS = 300, 60_000
# Up to this many gaps, places are also moved from gap to gap, which adding them one by one can miss.
MOST_GAPS_TO_EXCHANGE = 6
