from synloss.settings.sizes import network_size
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    main, size = SpikeFile(snakemake.input.spikes[0]), network_size(job.settings)
    rows = [
        {"weight": one, "counts": main.read(one).counts(size).tolist()} for one in job.weights()
    ]
    write_rows(snakemake.output[0], rows, job.recipe)
