from synloss.storage.job import running
from synloss.storage.table_files import read_frame, write_frame
from synloss.tables.runs import summarise

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    summary = summarise(read_frame(snakemake.input.runs))
    write_frame(snakemake.output.parquet, summary, job.recipe, csv=snakemake.output.csv)
