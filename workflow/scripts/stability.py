from synloss.measures.lyapunov import lyapunov_exponent
from synloss.network.circuit import Circuit
from synloss.network.compensation import from_notes
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    settings, point, main = job.settings, job.point, SpikeFile(snakemake.input.spikes[0])
    circuit = Circuit(settings, point["realization"], point["loss"], settings.simulation.duration)
    rows = []
    for weight in job.weights():
        network = circuit.network(weight, from_notes(main.notes(weight)))
        exponent = lyapunov_exponent(network, main.read(weight))
        rows.append({**point, "weight": weight, "lyapunov": exponent})
    write_rows(snakemake.output[0], rows, job.recipe)
