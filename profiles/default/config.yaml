# Snakemake loads this by itself, and it overrides --profile: keep cores, jobs and resources out.
# It only adds speed and comfort. What reruns does not depend on it.
# The default scheduler can take seconds a round on large grids.
scheduler: greedy
# One progress display in place of every job. -n and --verbose still list them.
logger: [synloss]
