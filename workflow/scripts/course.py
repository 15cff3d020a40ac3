from synloss.storage.job import running
from synloss.storage.table_files import read_frame
from synloss.tables.course import course_table

with running(snakemake) as job:
    job.write(course_table(job.settings, job.point["scenarios"], read_frame(job.inputs["steps"])))
