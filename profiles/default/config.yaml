# Snakemake loads this by itself, and it overrides --profile: keep cores, jobs and resources out.
rerun-incomplete: true
# The recipes stored in the outputs stand in for the other triggers; see docs/reruns.md.
rerun-triggers: [mtime]
# The default scheduler can take seconds a round on large grids.
scheduler: greedy
