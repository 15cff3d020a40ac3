"""The `synloss` command: the workflow, from any folder."""

import argparse
import json
import os
import re
import shutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import yaml

from synloss import SNAKEFILE, __version__
from synloss.errors import SettingsError, SynlossError
from synloss.inputs.yaml_files import parse_assignment, read_config, read_text
from synloss.jobs.flags import split_flags
from synloss.jobs.storage.files import atomic, frozen_copy
from synloss.settings.defaults import DEFAULTS
from synloss.settings.layers import dotted, in_turn, merge
from synloss.settings.sections import nested
from synloss.settings.suggestions import not_a_setting

HOME = Path(SNAKEFILE).parent
_EPILOG = """examples:
  synloss run                                   the quick study, on all cores
  synloss run --config engine=fast network.g=5  with other settings
  synloss run --configfile paper --profile slurm
                                                a preset, on a cluster
  synloss diagnose animals.csv                  which causes your recordings point to
  synloss run --help                            Snakemake's options

presets, for --configfile, with their time on 2 cores:
{presets}"""
# The options of `synloss export` that choose runs, each with an example.
_CHOICES = {"weight": "1.4 (mV)", "loss": "0.3", "scenario": "limited", "realization": "0"}
_CHOICES["combination"] = "its name, or 'network.g 5'"


def main() -> None:
    try:
        if sys.argv[1:2] == ["run"]:
            _avoid_read_only_caches()
            os.environ["PWD"] = str(Path.cwd())  # where config/ is, even with --directory
            # With -P, a signal.py in this folder cannot hide Python's own.
            command = [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments(sys.argv[2:])]
            os.execv(sys.executable, command)
        arguments = _parser().parse_args()
        arguments.command(arguments)
    except SynlossError as error:
        action = sys.argv[1] if sys.argv[1] in ("diagnose", "export") else "start"
        sys.exit(f"synloss cannot {action}:\n{error}")


def diagnose(arguments: argparse.Namespace) -> None:
    """Print the diagnosis of a table of recordings, and save its tables and its figure."""
    from synloss.api import diagnosis  # late, as pandas is slow to import

    pairs = [item.rpartition("=") for item in arguments.types]
    if not all(label for label, _, _ in pairs):
        raise SettingsError(f"--types is {' '.join(arguments.types)}. Allowed: such as RS=E FS=PV.")
    types = {label: group for label, _, group in pairs}
    measures = " ".join(arguments.measures).replace(",", " ").split() or None
    given = arguments.table, arguments.control, measures, types, arguments.atlas
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {_as_options(message)}\n"
    try:
        result = diagnosis.diagnose(*given)
    except SettingsError as error:
        raise SettingsError(_as_options(error)) from None
    folder = Path(arguments.output or f"{Path(arguments.table).stem}-diagnosis").expanduser()
    diagnosis.save(result, folder)
    print(f"{result}\nThe figure, the tables and the methods are in {folder.resolve()}.")


def export(arguments: argparse.Namespace) -> None:
    """Write the chosen runs of a stored study as NWB files."""
    from synloss.api import nwb
    from synloss.api.functions import load  # late, as pandas is slow to import

    chosen = {name: value for name in _CHOICES if (value := getattr(arguments, name)) is not None}
    output = Path(arguments.output).expanduser()
    nwb.export(load(arguments.study), output, chosen, arguments.overwrite, arguments.dry_run)


def init(_: argparse.Namespace) -> None:
    """Copy the commented configs, the circuits and the cluster profile, and keep any that exist."""
    for source in sorted([*HOME.glob("config/**/*.*"), *HOME.glob("slurm/*")]):
        target = source.relative_to(HOME)
        if target.exists():
            print(f"kept   {target}")
            continue
        with atomic(target) as partial:
            shutil.copyfile(source, partial)
        print(f"wrote  {target}")
    print("Edit config/config.yaml, then start with `synloss run`.")


def snakemake_arguments(given: list[str]) -> list[str]:
    """Return Snakemake's arguments, with one --configfile and one --config that it can read."""
    flags, others = split_flags(given)
    chosen = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor", "-e")
    has_cores = "SNAKEMAKE_PROFILE" in os.environ or any(a.startswith(chosen) for a in others)
    files = [str(_readable(_find_config(name))) for name in flags["--configfile"]]
    layers = [parse_assignment(assignment) for assignment in flags["--config"]]
    values = in_turn(item for layer in layers for item in layer.items())
    # All of --config is one layer, so its parts of a sweep add up.
    sweeps = [flat["sweep"] for flat in map(dotted, layers) if "sweep" in flat]
    if sweeps and isinstance(sweeps[-1], dict):
        values["sweep"] = merge(part for part in sweeps if isinstance(part, dict))
    if unknown := [not_a_setting(key, values[key]) for key in values if key not in DEFAULTS]:
        raise SettingsError("\n".join(unknown))  # here, as Snakemake may crash on them
    assignments = [
        f"{key}={value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}"
        for key, value in nested(values).items()
    ]
    return [
        *(["--configfile", *files] if files else []),
        *(["--config", *assignments] if assignments else []),
        f"--snakefile={SNAKEFILE}",
        *([] if has_cores else ["--cores=all"]),
        *_with_packaged_profile(others),
    ]


def _avoid_read_only_caches() -> None:
    """Move caches out of a read-only home. Snakemake would not start, and Matplotlib warn."""
    for variable, usual in (("XDG_CACHE_HOME", ".cache"), ("XDG_CONFIG_HOME", ".config")):
        folder = Path(os.environ.get(variable) or Path.home() / usual)
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            name = variable if usual == ".cache" else "MPLCONFIGDIR"  # profiles may lie in .config
            os.environ[name] = str(Path(".snakemake/synloss", usual).absolute())


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="synloss",
        description="Synapse loss and firing rate homeostasis in a spiking network.",
        epilog=_EPILOG.format(presets="\n".join(map(_described, _presets()))),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"synloss {__version__}")
    commands = parser.add_subparsers(required=True, metavar="command")
    commands.add_parser("run", help="run the workflow here; takes Snakemake's arguments")
    summary = "write commented configs and the SLURM profile to edit"
    commands.add_parser("init", help=summary).set_defaults(command=init)

    diagnosing = commands.add_parser("diagnose", help="weigh the causes of a recorded change")
    diagnosing.set_defaults(command=diagnose)
    add = diagnosing.add_argument
    add("table", help="a table of recordings or of published means, such as animals.csv")
    add("--control", default="control", help="the condition of the healthy animals")
    add("--measures", nargs="+", default=[], help="such as rate_exc lv; else each type's rate")
    add("--types", nargs="+", default=[], help="what the labels of units mean: RS=E FS=PV")
    add("--atlas", metavar="FOLDER", help="a study with an atlas; by default ours")
    add("--output", metavar="FOLDER", help="where the files go; by default <table>-diagnosis")

    exporting = commands.add_parser("export", help="write stored runs as NWB files")
    exporting.set_defaults(command=export)
    exporting.add_argument("study", help="a study's folder, such as results/quick")
    exporting.add_argument("--output", required=True, metavar="FOLDER", help="where the files go")
    for name, example in _CHOICES.items():
        exporting.add_argument(f"--{name}", help=f"only the runs with this one, such as {example}")
    exporting.add_argument("--overwrite", action="store_true", help="replace files that exist")
    exporting.add_argument("-n", "--dry-run", action="store_true", help="only say how much it is")
    return parser


def _as_options(message: object) -> str:
    """Return a message that names the options of `synloss diagnose` in place of a study's keys."""
    return re.sub(r"recordings\.(?=control|measures|types)", "--", str(message))


def _presets() -> list[str]:
    return sorted(path.stem for path in HOME.glob("config/*.yaml") if path.stem != "config")


def _described(preset: str) -> str:
    """Return a preset's line of the help. Its file begins with its question, and then its cost."""
    lines = read_text(HOME / f"config/{preset}.yaml").splitlines()
    return f"  {preset:<12} {lines[0].lstrip('# ')}\n  {'':<12} {lines[1].lstrip('# ')}"


def _with_packaged_profile(arguments: list[str]) -> Iterator[str]:
    """Yield the arguments, with `slurm` as the packaged profile unless the user has one."""
    profile = "slurm" if Path("slurm/config.yaml").exists() else str(HOME / "slurm")
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        if argument == "--profile=slurm":
            yield f"--profile={profile}"
        else:
            yield profile if (previous, argument) == ("--profile", "slurm") else argument


def _find_config(name: str) -> Path:
    """Return the path of a config file, or of the preset with this name."""
    if name.startswith("results/") and not name.endswith((".yaml", ".yml", ".json")):
        raise SettingsError(f"--configfile has {name}. Allowed: config files, after any targets.")
    preset = f"config/{name.removeprefix('config/').removesuffix('.yaml')}.yaml"
    for path in (Path(name), Path(preset), HOME / preset):
        if path.is_file():
            return path
    raise SettingsError(f"--configfile is {name}. Allowed: a file, or {', '.join(_presets())}.")


def _readable(path: Path) -> Path:
    """Return a config file that Snakemake can read: the file itself, or a copy as JSON."""
    values = read_config(path)
    with suppress(yaml.YAMLError, ValueError):
        if values and yaml.safe_load(path.read_text("utf-8")):
            return path
    return frozen_copy(json.dumps(values, indent=1).encode(), Path(".snakemake/synloss", path.name))
