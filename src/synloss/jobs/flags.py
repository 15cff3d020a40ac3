"""Reads --config and --configfile from a command line. Of a repeated one, Snakemake keeps one."""

import argparse
import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from synloss.errors import SettingsError

_FLAGS = {"-C": "--config", "--config": "--config"}
_FLAGS |= dict.fromkeys(("--configfile", "--configfiles"), "--configfile")


def split_flags(arguments: Sequence[str]) -> tuple[dict[str, list[str]], list[str]]:
    """Return the values of all uses of both flags, and the other arguments."""
    values: dict[str, list[str]] = {"--config": [], "--configfile": []}
    taker = others = list[str]()
    for at, argument in enumerate(arguments):
        flag, equals, value = argument.partition("=")
        if argument == "--":
            return values, [*others, *arguments[at:]]
        if argument.startswith("-C") and flag != "-C":
            flag, equals, value = "-C", "=", argument[2:]
        if flag in _FLAGS:
            values[_FLAGS[flag]] += [value] if equals else []
            taker = others if equals else values[_FLAGS[flag]]
        else:
            taker = others if argument.startswith("-") else taker
            taker.append(argument)
    return values, others


def refuse_dropped(
    command: Sequence[str], assignments: Sequence[str], files: Sequence[Path]
) -> None:
    """Raise a SettingsError if Snakemake has dropped a repeated flag of its `command`.

    `assignments` and `files` are what it kept of --config and --configfile.
    """
    program = Path(command[0] if command else "")
    if "snakemake" not in (program.name, program.parent.name):  # some other program's arguments
        return
    typed, _ = split_flags(command[1:])
    for flag, kept in (("--config", assignments), ("--configfile", files)):
        if len(typed[flag]) > len(kept):
            raise SettingsError(
                f"{flag} is given more than once, and Snakemake would drop {typed[flag][0]}. "
                f"Write {flag} {' '.join(typed[flag])}, or use `synloss run`, which merges them."
            )


def report_command(command: Sequence[str], snakefile: str) -> str:
    """Return what to type for the report of the study that `command` ran."""
    typed, others = split_flags(command[1:])
    words = ["synloss", "run"] if f"--snakefile={snakefile}" in others else ["snakemake"]
    if words == ["snakemake"] and Path("Snakefile").resolve() != Path(snakefile).resolve():
        words += ["--snakefile", snakefile]
    if not shutil.which(words[0]):  # as after `make run`
        words[0] = str(Path(sys.prefix, "bin", words[0]))
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("-d", "--directory")
    if folder := parser.parse_known_args(others)[0].directory:
        words += ["--directory", folder]
    words += ["--report", "report.html"]
    words += [word for flag, values in typed.items() if values for word in (flag, *values)]
    return shlex.join(words)
