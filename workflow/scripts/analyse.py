from synloss.measures.own_files import refuse_edited
from synloss.measures.run import Analyser
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import read_rows, write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    main, twins = SpikeFile(snakemake.input.spikes[0]), SpikeFile(snakemake.input.twins[0])
    analyser, rows = Analyser(job.settings, job.point), []
    refuse_edited(job.settings.analysis.measures, job.recipe.code)
    intact = {row["weight"]: row["counts"] for row in read_rows(snakemake.input.counts)}
    for weight in job.weights():
        runs = main.read(weight), twins.find(weight, perturbed=True), twins.find(weight)
        rows.append(analyser.row(weight, main.notes(weight), intact[weight], *runs))
    write_rows(snakemake.output[0], rows, job.recipe)
