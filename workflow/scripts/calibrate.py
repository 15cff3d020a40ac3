from synloss.experiments.homeostasis import calibration_rows
from synloss.storage.copies import Copies
from synloss.storage.job import running

with running(snakemake) as job:
    known = Copies(job).intact_count
    job.write(calibration_rows(job.settings, job.condition, job.weights(), intact_count=known))
