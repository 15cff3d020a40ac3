from synloss.jobs.storage.job import running
from synloss.measures.sensitivity import sensitivity_course
from synloss.model.circuits import circuit_of

with running(snakemake) as job:
    (run,) = job.runs()
    size, duration = circuit_of(job.settings).size, job.settings.simulation.duration
    course = sensitivity_course(job.settings, run.spikes(), job.twins(run.weight), duration, size)
    job.write({"time": time, "sensitivity": value} for time, value in zip(*course, strict=True))
