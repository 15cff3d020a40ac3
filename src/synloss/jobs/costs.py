"""The memory and run time that a job asks a cluster for. Both have a wide margin."""

import math

from synloss.engines import limits
from synloss.jobs.graph import Job
from synloss.settings.names import MS_PER_S

_PAPER_SYNAPSES = 157_750
_RATE_OF_SYNAPSE = 10  # spikes/s of background that cost as much as one synapse
_RECORDING_MB, _RECORDING_MINUTES = 2000, 10  # enough for 20 million recorded spikes
_BUSY_RATE = 200  # spikes/s that memory is sized for


def memory_mb(job: Job) -> int:
    if job.point.recording:
        return _RECORDING_MB
    cost, network, drive = job.cost(), job.point.variant.outline, job.point.settings.drive
    seconds = cost.duration / MS_PER_S
    per_synapse, _ = limits.cost(cost.engine, network)
    need = network.synapse_count() * per_synapse + 60 * drive.sources * drive.rate * seconds
    need += cost.memory or 80 * network.size * seconds * _BUSY_RATE
    return math.ceil(700 + need / 1e6)


def runtime_minutes(job: Job) -> int:
    """Return the run time. Reading a run's spikes counts as a run of the fast engine."""
    if job.point.recording:
        return _RECORDING_MINUTES
    cost, network = job.cost(), job.point.variant.outline
    _, papers_pace = limits.cost(cost.engine if job.stage.simulates else "fast", network)
    background = network.background.spikes_per_ms * MS_PER_S if network.background else 0
    effort = (network.synapse_count() + background / _RATE_OF_SYNAPSE) / _PAPER_SYNAPSES
    simulated = len(job.point.weights) * cost.runs * cost.duration / MS_PER_S
    return math.ceil(5 + simulated * papers_pace * effort / 60)
