# What the user is told: before the work, after it, and in the report.

from synloss.plan import messages
from synloss.plan.freshness import outdated_among
from synloss.plan.overview import overview

EXPLAINED = set()


def say(message):
    print(message, file=sys.stderr, flush=True)


def announce():
    with readable_errors():
        say(messages.forecast(SETTINGS, GRAPH, targets()))


def explain(task, reason):
    common = reason.startswith("changed")
    kind = (task.stage.script, reason) if common else task.path
    if kind not in EXPLAINED:
        EXPLAINED.add(kind)
        say(f"Will make {task.path}{' and its like' * common} anew ({reason}).")


def conclude(success):
    """Names the outdated tables and figures, also those that are no default target."""
    with readable_errors():
        outdated = outdated_among(GRAPH, tables_and_figures())
        if success:
            say(messages.conclusion(SETTINGS, str(rules.runs.output[0]), outdated))
        elif outdated:
            say(messages.outdated_warning(outdated))


def reported(path, category):
    def checked_category(wildcards):
        prepare_report()  # Snakemake asks for the category when it writes a report, and only then
        return category

    folder, name = Path(path).parent.name, Path(path).stem
    labels = {folder.removesuffix("s"): name.replace("_", " ")}
    return report(path, f"../report/{folder}/{name}.rst", checked_category, labels=labels)


@cache
def prepare_report():
    with readable_errors():
        if outdated := outdated_among(GRAPH, targets()):
            raise SynlossError(f"No report of these results. {messages.outdated_warning(outdated)}")
        workflow.config["synloss_overview"] = overview(SETTINGS, [task.path for task in targets()])
