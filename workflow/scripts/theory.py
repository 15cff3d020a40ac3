import sys

from synloss.storage.job import running
from synloss.storage.table_files import write_frame
from synloss.theory.table import theory_table

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    settings, point = job.settings, job.point
    if "projections" in point:
        settings.lesion = settings.homeostasis.scales = point["projections"]
    table = theory_table(settings, point["weights"], point["losses"])
    if failed := int((~table.solved & (table.not_covered == "")).sum()):
        message = f"no fixed point found in {failed} rows of {snakemake.output[0]}; see `solved`"
        job.log(message)
        print(f"synloss: {message}", file=sys.stderr)
    write_frame(snakemake.output[0], table, job.recipe)
