from synloss.measures.run import measure_activity, measure_sensitivity, measure_synapses
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    main, twins = SpikeFile(snakemake.input.spikes[0]), SpikeFile(snakemake.input.twins[0])
    rows = []
    for weight in job.weights():
        spikes, notes = main.read(weight), main.notes(weight)
        partner, twin = twins.find(weight, default=spikes), twins.find(weight, perturbed=True)
        rows.append(
            {**job.point, "weight": weight, "calibration": notes["calibration"]}
            | measure_synapses(job.settings, weight, job.point["loss"], notes["scale"])
            | measure_activity(job.settings, spikes)
            | measure_sensitivity(job.settings, partner, twin)
        )
    write_rows(snakemake.output[0], rows, job.recipe)
