from synloss.figures.catalogue import FIGURES

# One rule for each entry of synloss.figures.catalogue.
for figure, entry in FIGURES.items():

    rule:
        name:
            f"figure_{figure}"
        input:
            inputs(FILES.figure(figure)),
        output:
            png=report(
                FILES.figure(figure),
                caption=f"../report/figures/{figure}.rst",
                category=entry.category,
                labels={"figure": figure.replace("_", " ")},
            ),
            pdf=FILES.figure(figure, ".pdf"),
        log:
            FILES.log(FILES.figure(figure)),
        localrule: True
        conda:
            ENVIRONMENT
        params:
            recipe=recipe(FILES.figure(figure)),
        script:
            "../scripts/figure.py"
