"""The `synloss` command: the workflow, from any folder."""

import argparse
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from synloss import __version__
from synloss.api import HOME, SNAKEFILE
from synloss.errors import SettingsError, SynlossError
from synloss.settings.files import read_config, read_text
from synloss.storage.files import atomic, frozen_copy

_EPILOG = """examples:
  synloss run                                   the quick study, on all cores
  synloss run --config engine=fast seed=2       with other settings
  synloss run --configfile paper --profile slurm
                                                a preset, on a cluster
  synloss run --help                            Snakemake's options

presets: {presets}"""


def main() -> None:
    try:
        if sys.argv[1:2] == ["run"]:
            command = [sys.executable, "-m", "snakemake", *snakemake_arguments(sys.argv[2:])]
            os.execv(sys.executable, command)
        _parser().parse_args()
        init()
    except SynlossError as error:
        sys.exit(f"synloss cannot start:\n{error}")


def init() -> None:
    """Copy the commented configs and the cluster profile, and keep any that exist."""
    for source in sorted([*HOME.glob("config/*"), *HOME.glob("slurm/*")]):
        target = source.relative_to(HOME)
        if target.exists():
            print(f"kept   {target}")
            continue
        with atomic(target) as partial:
            shutil.copyfile(source, partial)
        print(f"wrote  {target}")
    print("Edit config/config.yaml, then start with `synloss run`.")


def snakemake_arguments(given: list[str]) -> list[str]:
    arguments = list(_resolved(given))
    chosen = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor", "-e")
    has_cores = "SNAKEMAKE_PROFILE" in os.environ or any(a.startswith(chosen) for a in arguments)
    return [
        *([] if has_cores else ["--cores=all"]),
        f"--snakefile={SNAKEFILE}",
        *arguments,
    ]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="synloss",
        description="Synapse loss and firing rate homeostasis in a spiking network.",
        epilog=_EPILOG.format(presets=", ".join(_presets())),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"synloss {__version__}")
    commands = parser.add_subparsers(required=True, metavar="command")
    commands.add_parser("run", help="run the workflow here; takes Snakemake's arguments")
    commands.add_parser("init", help="write commented configs and the SLURM profile to edit")
    return parser


def _presets() -> list[str]:
    return sorted(path.stem for path in HOME.glob("config/*.yaml") if path.stem != "config")


def _resolved(arguments: list[str]) -> Iterator[str]:
    """Names of the profile and of presets stand for the packaged ones, unless the user has such."""
    option = ""
    for argument in arguments:
        if argument.startswith("-"):
            option, equals, value = argument.partition("=")
            yield f"{option}={_resolve(option, value)}" if equals else argument
            option = "" if equals else option
        else:
            yield _resolve(option, argument)


def _resolve(option: str, value: str) -> str:
    if option == "--profile" and value == "slurm" and not Path("slurm/config.yaml").exists():
        return str(HOME / "slurm")
    if option in ("--configfile", "--configfiles"):
        return str(_as_utf8(_find_config(value)))
    return value


def _find_config(name: str) -> Path:
    preset = f"config/{name.removeprefix('config/').removesuffix('.yaml')}.yaml"
    for path in (Path(name), Path(preset), HOME / preset):
        if path.is_file():
            return path
    raise SettingsError(f"--configfile is {name}. Allowed: a file, or {', '.join(_presets())}.")


def _as_utf8(path: Path) -> Path:
    """Snakemake reads the file before the workflow can, and fails on other encodings."""
    text = read_text(path)
    if not read_config(path):
        text = "{}"  # it refuses an empty one too
    if text.encode() == path.read_bytes():
        return path
    return frozen_copy(text.encode(), Path(".snakemake/synloss", path.name))
