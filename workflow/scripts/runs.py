from synloss.storage.job import running
from synloss.storage.table_files import read_frame, write_frame
from synloss.tables.runs import on_grid, with_lyapunov, with_rate_error

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    runs = on_grid(read_frame(snakemake.input.measures), job.point)
    runs = with_rate_error(runs, job.settings.analysis.runaway_factor)
    stability = job.inputs.get("stability")
    runs = with_lyapunov(runs, on_grid(read_frame(stability), job.point) if stability else None)
    write_frame(snakemake.output[0], runs, job.recipe)
