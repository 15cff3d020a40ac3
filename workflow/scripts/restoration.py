from synloss.claims.restoration import restoration_table
from synloss.storage.job import running
from synloss.storage.table_files import read_frame, write_frame

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    table = restoration_table(read_frame(snakemake.input.runs), list(job.settings.sweep))
    write_frame(snakemake.output.parquet, table, job.recipe, csv=snakemake.output.csv)
