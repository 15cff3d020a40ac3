from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/study.rst"


include: "workflow/rules/patches.smk"
include: "workflow/rules/study.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/examples.smk"
include: "workflow/rules/cross_check.smk"
include: "workflow/rules/capacity.smk"
include: "workflow/rules/theory.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"


rule all:
    default_target: True
    input:
        default_targets(),
    localrule: True


onsuccess:
    conclude()


onerror:
    warn_of_outdated_results()
