from synloss.storage.job import running
from synloss.storage.metadata import read_recipe
from synloss.storage.table_files import read_frame, write_frame
from synloss.tables.sweeps import joined

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    parts = [(read_recipe(path).settings, read_frame([path])) for path in snakemake.input.tables]
    table = joined(job.settings.sweep, parts)
    parquet, *csv = snakemake.output
    write_frame(parquet, table, job.recipe, *csv)
