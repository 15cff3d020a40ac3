from synloss.storage.job import running
from synloss.storage.table_files import read_frame, write_frame
from synloss.tables.runs import completed, on_grid

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    tables = {name: on_grid(read_frame(one), job.point) for name, one in job.inputs.items() if one}
    runs = completed(
        tables["measures"], tables.get("stability"), job.settings.analysis.runaway_factor
    )
    write_frame(snakemake.output[0], runs, job.recipe)
