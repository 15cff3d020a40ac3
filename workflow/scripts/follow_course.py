from synloss.experiments.course.run import course_rows
from synloss.jobs.storage.job import running
from synloss.settings.treatments import from_path_name

with running(snakemake) as job:
    scenario, realization = job.point["scenario"], job.point["realization"]
    treatment = from_path_name(job.point["treatment"])
    job.write(
        row
        for weight in job.weights()
        for row in course_rows(job.settings, scenario, realization, weight, treatment)
    )
