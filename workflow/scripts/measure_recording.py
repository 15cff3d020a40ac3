from synloss.recorded.animals import Excerpt
from synloss.recorded.measuring import measured_recording
from synloss.recorded.protocol import Protocol
from synloss.storage.job import running
from synloss.user_code.functions import refuse_edited

with running(snakemake) as job:
    excerpt = Excerpt(*job.point["excerpt"])
    row = measured_recording(*excerpt, Protocol(**job.point["protocol"]))
    refuse_edited(excerpt.digests())
    job.write([{"excerpt": excerpt.name, **row}])
