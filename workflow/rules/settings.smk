# Reads the settings: from files and flags, from an importing workflow, or frozen for a cluster job.

import json
import os
import sys
from contextlib import contextmanager
from pathlib import Path

from snakemake.common.configfile import load_configfile

from synloss.experiments.catalog import EXPERIMENTS
from synloss.errors import SynlossError
from synloss.measures.further import further_measures
from synloss.inputs.code.sources import hides_a_module
from synloss.experiments.checks.study import check_recordings, checked_settings, is_cross_checked
from synloss.jobs.limits import refuse_too_large
from synloss.experiments.checks.trials import try_neuron_models
from synloss.inputs.yaml_files import as_typed, read_config, refuse_guessed_names
from synloss.jobs.flags import refuse_dropped
from synloss.settings.layers import in_turn, merge
from synloss.settings.sections import flatten, nested
from synloss.settings.parsing import parse_settings
from synloss.jobs.storage.files import frozen_copy

HOME = Path(str(workflow.current_basedir)).parents[1]
SCRATCH = Path(".snakemake/synloss")
MODULE = __name__  # None, unless another workflow imports this one


@contextmanager
def readable_errors(subject=""):
    """Exit with the message of any error: Snakemake would swallow it, and trust a stored file."""
    try:
        yield
    except Exception as error:
        cause = error if isinstance(error, SynlossError) else repr(error)
        sys.exit(f"synloss cannot start:\n{subject}{cause}")


def by_key(*configs):
    """Return Snakemake's merged configs by dotted key. They may hold one key in two spellings."""
    return in_turn(item for layer in configs for item in layer.items())


def user_config():
    """Return the user's config/config.yaml, if there is one.

    With --directory, Snakemake has left the folder in which the command was typed.
    """
    moved = workflow.overwrite_workdir is not None
    folders = [Path.cwd(), *([Path(os.environ.get("PWD", ""))] if moved else [])]
    found = [path for folder in folders if (path := folder / "config/config.yaml").is_file()]
    if found and moved:
        print(f"Settings are read from {found[0]}.", file=sys.stderr)
    return found[0] if found else None


def config_layers():
    """Return the sources of settings, weakest first.

    Files are read again as text, as YAML would take the study 1.10 for the number 1.1.
    """
    bundled, given = HOME / "config/config.yaml", workflow.config_settings
    if MODULE:
        return [read_config(bundled), refuse_guessed_names(config)]
    refuse_dropped(sys.argv, given.config_args or [], given.configfiles)
    base = [] if given.replace_workflow_config else [user_config() or bundled]
    stated = [path for path in workflow.configfiles if path not in given.configfiles]
    files = [read_config(Path(path)) for path in (*base, *stated, *given.configfiles)]
    # What an including Snakefile has written into `config` itself.
    loaded = by_key(*map(load_configfile, stated), given.overwrite_config)
    assigned = {key: value for key, value in by_key(config).items() if value != loaded.get(key)}
    return [*files, as_typed(given.config, given.config_args or []), assigned]


def load_settings():
    """Return the checked settings.

    Cluster jobs run this file again, maybe hours later. They get a frozen copy of the settings, so
    that they do not see later edits.
    """
    variable = f"SYNLOSS_SETTINGS_{(MODULE or '').encode().hex()}"
    if not workflow.is_main_process:
        return parse_settings(json.loads(Path(os.environ[variable]).read_bytes()))
    settings = checked_settings(merge(config_layers()))
    for experiment in EXPERIMENTS:
        if experiment.is_enabled(settings):
            refuse_too_large(settings, experiment)
    if settings.recordings.table:
        check_recordings(settings)
    try_neuron_models(settings)
    # Refuses what no job could call.
    further_measures(settings.analysis.measures, dict.fromkeys(settings.sweep, "the sweep"))
    os.environ[variable] = str(
        frozen_copy(json.dumps(flatten(settings)).encode(), SCRATCH / "settings.json")
    )
    workflow.register_envvars(variable)
    # A cluster job starts as `python -m snakemake` here, where a signal.py would hide Python's own.
    if any(hides_a_module(path) for path in Path().glob("*.py")):
        os.environ.update(PYTHONSAFEPATH="1")
    return settings


# Jupyter sets this to a backend that our jobs may lack. They, and NEST, would then fail on import.
os.environ.pop("MPLBACKEND", None)
# With these, glibc and Arrow let a run reuse the memory of the one before, which saves up to 5 %.
os.environ.setdefault("MALLOC_TOP_PAD_", str(64 << 20))
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 << 20))
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
with readable_errors():
    SETTINGS = load_settings()
if not MODULE:
    config.clear()
    config.update(nested(flatten(SETTINGS)))
