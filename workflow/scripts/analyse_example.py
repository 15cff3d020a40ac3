from synloss.measures.run import sensitivity_course
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    (weight,) = job.weights()
    main, twins = SpikeFile(snakemake.input.spikes[0]), SpikeFile(snakemake.input.twins[0])
    partner, twin = (
        twins.find(weight, default=main.read(weight)),
        twins.find(weight, perturbed=True),
    )
    times, values = sensitivity_course(
        job.settings, partner, twin, job.settings.simulation.duration
    )
    rows = [{"time": time, "sensitivity": value} for time, value in zip(times, values, strict=True)]
    write_rows(snakemake.output[0], rows, job.recipe)
