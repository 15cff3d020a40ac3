"""envs/setup.sh on machines that are made of stand-ins for Python, uv and uname."""

import shutil
import subprocess
import sys
import tomllib

import pytest
from helpers import ROOT
from packaging.requirements import Requirement

PYTHON = """#!/bin/sh
case "$1 $2" in
"-c "*) exec {real} -c "import sys; sys.version_info = (3, {minor}); $2" ;;
"-m venv") echo "chose 3.{minor} for $3 $4" >&2; exit 1 ;;
esac
"""


def set_up(folder, pythons, uv=None, system="Linux x86_64"):
    programs = {name: PYTHON.format(real=sys.executable, minor=n) for name, n in pythons.items()}
    programs["uname"] = f"#!/bin/sh\necho {system}"
    if uv:
        programs["uv"] = f"#!/bin/sh\necho {folder}/{uv}"
    for name, text in programs.items():
        (folder / name).write_text(text)
        (folder / name).chmod(0o755)
    command = [shutil.which("sh"), ROOT / "envs/setup.sh"]
    done = subprocess.run(
        command, cwd=folder, env={"PATH": str(folder)}, capture_output=True, text=True
    )
    assert done.returncode == 1
    return done.stderr


@pytest.mark.parametrize(
    ("pythons", "uv", "minor"),
    [
        ({"python3": 14, "python3.12": 12}, None, 12),
        ({"python3": 9, "python3.11": 11}, None, 11),
        ({"python3": 14, "fetched": 13}, "fetched", 13),
        ({"python3": 14}, None, 14),
    ],
)
def test_it_takes_a_python_that_nest_supports_if_it_can(tmp_path, pythons, uv, minor):
    assert f"chose 3.{minor} for --clear .venv" in set_up(tmp_path, pythons, uv)


@pytest.mark.parametrize(
    ("minor", "system", "words"), [(9, "Linux x86_64", "3.11"), (12, "Darwin x86_64", "Numba")]
)
def test_otherwise_it_says_in_two_lines_what_to_install(tmp_path, minor, system, words):
    said = set_up(tmp_path, {"python3": minor}, system=system)
    assert words in said and len(said.splitlines()) == 2


@pytest.mark.parametrize(
    ("python", "system", "machine", "kernel", "wanted"),
    [
        ("3.13", "linux", "x86_64", "#1 SMP", True),
        ("3.14", "linux", "x86_64", "#1 SMP", False),
        ("3.12", "linux", "aarch64", "#1 SMP", False),
        ("3.12", "darwin", "arm64", "Darwin Kernel Version 24.1.0", True),
        ("3.12", "darwin", "arm64", "Darwin Kernel Version 23.6.0", False),
    ],
)
def test_nest_is_required_only_where_it_has_a_wheel(python, system, machine, kernel, wanted):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pinned = (ROOT / "envs/requirements.txt").read_text().splitlines()
    here = {"python_version": python, "python_full_version": f"{python}.0", "sys_platform": system}
    here |= {"platform_machine": machine, "platform_version": kernel}
    lines = [line for line in (*declared, *pinned) if line.startswith("nest-simulator")]
    assert [Requirement(line).marker.evaluate(here) for line in lines] == [wanted] * 2
