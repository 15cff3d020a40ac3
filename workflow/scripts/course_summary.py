from synloss.claims.treatments import course_summary
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    job.write(course_summary(job.settings.course, read_frame(job.inputs["onsets"])))
