# Reads the settings, plans the study, and speaks to the user.

import os
import re
import sys
import zlib
from contextlib import contextmanager, suppress
from pathlib import Path

from synloss.errors import SynlossError
from synloss.plan.freshness import outdated_results
from synloss.plan.messages import conclusion, forecast, outdated_warning, refuse_outdated_targets
from synloss.plan.overview import overview
from synloss.plan.study import Study
from synloss.settings import Settings, parse_settings
from synloss.settings.files import as_typed, merge, read_config

HOME = Path(workflow.basedir)
OPTIONS = {argument.partition("=")[0] for argument in sys.argv}
# Cluster jobs read this file again, maybe hours later. They must not see a config edited since.
FROZEN_SETTINGS = "SYNLOSS_FROZEN_SETTINGS"


def say(message):
    print(message, file=sys.stderr, flush=True)


@contextmanager
def readable_errors():
    try:
        yield
    except SynlossError as error:
        sys.exit(f"synloss cannot start:\n{error}")


def shell_safe_python():
    """Snakemake and its executors put this path into shell commands unquoted."""
    python, prefix = Path(sys.executable), Path(sys.prefix)
    if re.fullmatch(r"[\w@%+=:,./-]+", sys.executable) or not python.is_relative_to(prefix):
        return sys.executable
    link = Path(".snakemake", f"env-{zlib.crc32(os.fsencode(prefix)):x}")
    link.parent.mkdir(exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(prefix)
    return str(link / python.relative_to(prefix))


def load_settings():
    if not workflow.is_main_process and FROZEN_SETTINGS in os.environ:
        return Settings.model_validate_json(os.environ[FROZEN_SETTINGS])
    given = workflow.config_settings
    own, bundled = Path("config/config.yaml"), HOME / "config/config.yaml"
    base = [] if given.replace_workflow_config else [own if own.exists() else bundled]
    layers = [read_config(Path(path)) for path in (*base, *given.configfiles)]
    settings = parse_settings(merge([*layers, as_typed(given.config, sys.argv)]))
    os.environ[FROZEN_SETTINGS] = settings.model_dump_json()
    return settings


def load_study():
    with readable_errors():
        study = Study(load_settings(), HOME / "workflow/scripts")
        config.clear()
        config.update(study.settings.model_dump(mode="json"))
        if OPTIONS & {"--report", "--reporter"} and "--report-after-run" not in OPTIONS:
            refuse_outdated_targets(study)
            config["overview"] = overview(study)
        elif workflow.is_main_process:
            say(forecast(study))
    return study


def conclude():
    say(conclusion(STUDY))
    if "--report-after-run" in OPTIONS:
        config["overview"] = overview(STUDY)


def warn_of_outdated_results():
    if outdated := outdated_results(STUDY):
        say(outdated_warning(outdated))


sys.executable = shell_safe_python()
STUDY = load_study()
