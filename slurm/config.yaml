# snakemake --profile slurm. docs/cluster.md has the details.
executor: slurm
jobs: 200          # in the queue at once
local-cores: 2     # for tables, theory and figures, which run where Snakemake does
retries: 2         # each with twice the memory and the time
latency-wait: 60   # seconds for the shared file system

# Seconds between looks at the queue. The pause grows to a minute while no job ends.
slurm-init-seconds-before-status-checks: 10

# The cluster's defaults apply unless you fill these in.
# default-resources:
#   slurm_account: my_project
#   slurm_partition: batch
