"""The numbers that steer the beam."""

# The first passes keep so few part-built lines that a plan comes at once.
FIRST_WIDTH = 2
# Up to this width a pass is cheap enough to halve the range of cycle times with.
BISECTING_WIDTH = 8
# Later passes aim at least this much below the best cycle, as finely measured times would crawl otherwise.
LEAST_GAIN = 0.002
# Each pass that fails is this much wider. Slow growth gives more passes, each with other tastes.
GROWTH = 1.5
# Steps of the search for one station's loads: some always, and more in wider passes.
FIRST_STEPS, STEPS_PER_WIDTH, MOST_STEPS = 60, 0.1, 3000
# What one pass may hold in memory.
MOST_BEAM_BYTES = 120 * 2**20
# A kernel call handles about this many tasks and steps, so that Stop is heard within a few hundredths of a second.
WORK_PER_CALL = 1_000_000
# Each pass draws its tastes up to these. They favour placing early: tasks that only one of the people left does
# quickly, tasks on machines (hand work fills any gap later), long tasks, and tasks that many others wait for.
MOST_REGRET, MOST_FOR_MACHINES, MOST_FOR_LENGTH, MOST_FOR_FOLLOWERS, NOISE = 0.5, 0.2, 0.1, 0.2, 0.02
# Where pins set deadlines, what leads up to them is favoured, and a station spent costs up to this many operators.
MOST_HASTE = 0.4
