from synloss.storage.job import running
from synloss.storage.metadata import read_recipe
from synloss.storage.table_files import read_frame
from synloss.tables.sweeps import joined

with running(snakemake) as job:
    parts = [
        (read_recipe(path).declared_settings(), read_frame([path])) for path in job.inputs["tables"]
    ]
    table = joined(job.settings.sweep, parts)
    job.write(table)
