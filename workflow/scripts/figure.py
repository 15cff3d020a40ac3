from synloss.figures.output import draw, save
from synloss.storage.job import running

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    figure = draw(job.point["module"], job.point["name"], job.settings, job.inputs)
    save(figure, snakemake.output.png, snakemake.output.pdf, job.settings.figures.dpi, job.recipe)
