from synloss.measures.own_files import refuse_edited
from synloss.measures.run import Analyser
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    main, twins = SpikeFile(snakemake.input.spikes[0]), SpikeFile(snakemake.input.twins[0])
    analyser, rows = Analyser(job.settings, job.point), []
    refuse_edited(job.settings.analysis.measures, job.recipe.code)
    for weight in job.weights():
        notes, pair = main.notes(weight), (twins.find(weight, perturbed=True), twins.find(weight))
        rows.append(
            analyser.row(weight, notes["scale"], notes["calibration"], main.read(weight), *pair)
        )
    write_rows(snakemake.output[0], rows, job.recipe)
