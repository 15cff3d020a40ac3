# The functions that the rules use: made_by() for their inputs, and uses() for their settings.
#
# Snakemake's own triggers miss changes in imported code, and all changes once .snakemake/ is gone.
# So every output stores its recipe, and is rerun exactly when that differs from the one planned.

import re
import shutil
import uuid
from functools import cache

from synloss.jobs import costs, inputs, points
from synloss.jobs.freshness import why_outdated
from synloss.jobs.graph import Graph, Stage, Job
from synloss.settings.scenarios import INTACT, LIMITED, is_compensated

STUDY = f"results/{SETTINGS.study}"
ROOT = f"{STUDY}/sweep/{points.COMBINATION}" if SETTINGS.sweep else STUDY
RUN = "{scenario}/r{realization}/loss{loss}/{batch}"
# Without conda there is nothing to deploy, and --archive would fail on it.
ENVIRONMENT = (
    str(HOME / "envs/environment.yaml") if shutil.which("conda") else lambda wildcards: None
)
GRAPH, VARIANT = Graph(), points.Variant(SETTINGS)


def made_by(rule, at=inputs.here, optional=False):
    """Return an input function: the first output of one of our rules, at the points of `at`.

    An `optional` input has only the files that are enabled, which may be none.
    """

    def places(point):
        stage = stage_at(pattern_of(rule))
        return (place for place in at(point) if not optional or Job(stage, place).is_wanted())

    def paths(wildcards):
        with readable_errors():
            stage, point = stage_at(pattern_of(rule)), VARIANT.point(dict(wildcards.items()))
            # local(): a module's prefix is in these paths already.
            return list(map(local, {GRAPH.path(Job(stage, place)): 0 for place in places(point)}))

    paths.source = pattern_of(rule), places
    return paths


def whole(rule, optional=False):
    """Return an input function for a table of the whole study: in a sweep, the joined one."""
    is_swept = "{combination}" in pattern_of(rule)
    joined = getattr(rules, f"sweep_{Path(pattern_of(rule)).stem}") if is_swept else rule
    return made_by(joined, optional=optional)


def uses(*keys, **details):
    """Declare the settings that a rule's script reads, and return its input `settings`.

    That input is a file which is newer than the output exactly if the output is outdated, so that
    Snakemake runs the job. The arguments are the fields of synloss.jobs.graph.Stage from `uses` on.
    """

    def stamp(wildcards):
        owners = [owner for owner in our_rules() if owner.input.settings is stamp]
        if any(must_be_renewed(job_of(pattern_of(owner), wildcards)) for owner in owners):
            return local(fresh_stamp())
        # No recipe covers an input of another kind, so Snakemake has to watch that.
        covered = all(hasattr(given, "source") or given is stamp for given in owners[0].input)
        path = ancient(local(fresh_stamp()))
        return ignore_timestamps(path) if covered else path

    stamp.declared, stamp.module = {"uses": keys, **details}, MODULE
    return stamp


def is_set(key):
    """Return a function for `enabled` that asks each combination of a sweep for this key."""
    return lambda variant: variant.values[key]


def job_rule(name, path, script_name="", home=ROOT, priority=0, is_spikes=False, **sources):
    """Declare the rule `name`, with a job for each point. It writes `path` in the study's folder.

    Its script is named as it is, unless `script_name` is given. `sources` are its inputs.
    """
    as_output = temp if is_spikes and not SETTINGS.keep_spikes else str

    rule:
        name:
            name
        input:
            **sources,
        output:
            as_output(f"{home}/{path}.parquet"),
        log:
            f"{home}/logs/{path}.log",
        benchmark:
            f"{home}/benchmarks/{path}.tsv"
        priority: priority
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory,
            runtime=minutes,
        params:
            recipe=recipe,
        script:
            f"../scripts/{script_name or name}.py"


def table_rule(name, script_name="", home=ROOT, stem="", csv=False, priority=0, **sources):
    """Declare the rule `name`, which makes a table on the machine that plans.

    Its script and its file are named as it is, unless `script_name` or `stem` is given. With
    `csv`, there is a copy in that format for the report. The other arguments are its inputs.
    """
    path = f"{home}/tables/{stem or name}"
    files = {"parquet": f"{path}.parquet"}
    files |= {"csv": reported(f"{path}.csv", "Tables")} if csv else {}
    log_file = f"{home}/logs/tables/{stem or name}.log"
    local_rule(name, script_name or name, files, log_file, priority, **sources)


def local_rule(name, script_name, files, log_file, priority=0, **sources):
    """Declare the rule `name`, which writes these files on the machine that plans."""

    rule:
        name:
            name
        input:
            **sources,
        output:
            **files,
        log:
            log_file,
        priority: priority
        localrule: True
        conda:
            ENVIRONMENT
        params:
            recipe=recipe,
        script:
            f"../scripts/{script_name}.py"


def damage_and_limit(point):
    """Return the settings that a run uses because of its scenario."""
    damage = [] if point.condition.scenario == INTACT else ["lesion", "damage"]
    return [*damage, "homeostasis.limit"] if point.condition.scenario == LIMITED else damage


def homeostasis_in_time(point):
    """Return the settings that a course uses because of its scenario."""
    keys = ["course.tau", *MECHANISM] if is_compensated(point.condition.scenario) else []
    return [*keys, *damage_and_limit(point)]


def tables_and_figures():
    """Return the jobs of all tables and figures, wanted or not."""
    study = points.GridPoint(VARIANT)
    return [
        Job(stage_at(pattern), point)
        for pattern in map(pattern_of, our_rules())
        if not re.search(r"\{(batch|recording|circuits)\}", pattern)
        for point in (inputs.every_combination(study) if "{combination}" in pattern else [study])
    ]


def targets():
    """Return the jobs that a run without targets ends in."""
    return [job for job in tables_and_figures() if job.is_wanted()]


def default_files(wildcards):
    """Return the default targets with their CSV and PDF files, so that a deleted one is made."""
    with readable_errors():
        files = [(file, job) for job in targets() for file in rule_at(job.stage.output).output]
        paths = {unconstrained(file).format(**GRAPH.wildcards(job)): 0 for file, job in files}
    return [local(path) for path in paths]


def recipe(wildcards, output):
    """Return a job's recipe as JSON: all that decides what its script makes."""
    names = set(wildcards.keys())
    patterns = (p for p in map(pattern_of, our_rules()) if set(re.findall(r"\{(\w+)", p)) == names)
    pattern = next(known for known in patterns if known.format(**wildcards) == output[0])
    return GRAPH.recipe(job_of(pattern, wildcards)).to_json()


def resource(estimate):
    """Return a function for `resources:` that asks an estimate, and doubles it at each attempt."""

    def value(wildcards, attempt, rulename):
        job = job_of(pattern_of(workflow.get_rule(rulename)), wildcards)
        return estimate(job) * 2 ** (attempt - 1)

    return value


memory, minutes = resource(costs.memory_mb), resource(costs.runtime_minutes)


@cache
def our_rules():
    """Return the rules of this copy of synloss, without the user's or another module's."""
    return [r for r in workflow.rules if getattr(r.input.get("settings"), "module", 0) == MODULE]


@cache
def pattern_of(rule):
    """Return a rule's first output with bare wildcards. It identifies the rule, even if renamed."""
    return unconstrained(rule.output[0])


def unconstrained(output):
    return re.sub(r"\{(\w+),[^}]*\}", r"{\1}", str(output))


def rule_at(pattern):
    for owner in our_rules():
        if pattern_of(owner) == pattern:
            return owner
    raise SynlossError(f"Nothing makes {pattern}. Import all of synloss's rules.")


@cache
def stage_at(pattern):
    """Return what the rule with this output declares."""
    owner = rule_at(pattern)
    sources = {
        name: given.source for name, given in owner.input.items() if hasattr(given, "source")
    }
    made = {name: (stage_at(source), at) for name, (source, at) in sources.items()}
    script = Path(str(owner.basedir), owner.script)
    return Stage(pattern, script, made, **owner.input.settings.declared)


def job_of(pattern, wildcards):
    """Return the job with these wildcards, or stop if the study can have no such file."""
    with readable_errors(f"{(asked := pattern.format(**wildcards))}: "):
        job = Job(stage_at(pattern), VARIANT.point(dict(wildcards.items())))
        if GRAPH.path(job) != asked:
            raise SynlossError(f"The sweep has no such file. Allowed: such as {GRAPH.path(job)}.")
        return job


@cache
def fresh_stamp():
    """Return the path of the input `settings`, after doing what is due once, before planning.

    The file gets new content, or Snakemake would see by its checksum that nothing has changed.
    """
    path = SCRATCH / "settings.stamp"
    if workflow.is_main_process:
        survive_interruptions()
        lift_default_rate_limit()
        limit_local_memory()
        fork_local_jobs()
        announce()
        path.write_text(uuid.uuid4().hex)
    return str(path)


def must_be_renewed(job):
    """Return whether a job's file is outdated, and tell the user why."""
    if not workflow.is_main_process:
        return False
    with readable_errors(f"{(path := GRAPH.path(job))}: "):
        now = os.stat(fresh_stamp()).st_mtime
        if reason := why_outdated(GRAPH, job):
            explain(job.stage, path, reason)
            if os.stat(path).st_mtime >= now:  # from a machine whose clock is ahead
                os.utime(path, (now - 2, now - 2))
        return bool(reason)
