from synloss.figures.output import draw, save
from synloss.storage.job import running

with running(snakemake) as job:
    figure = draw(job.point["module"], job.point["name"], job.settings, job.inputs)
    save(figure, *job.outputs, job.settings.figures.dpi, job.recipe)
