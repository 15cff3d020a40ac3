from synloss.experiments.atlas.run import disease_rows
from synloss.jobs.storage.job import running
from synloss.settings.names import numbers_in
from synloss.settings.treatments import from_path_name

with running(snakemake) as job:
    probe = from_path_name(job.point["treatment"]).get("changes", {})
    job.write(
        {"probe": job.point["treatment"], **row}
        for found in job.rows("circuits")
        for row in disease_rows(job.settings, found, numbers_in(job.point["diseases"]), probe)
    )
