#!/bin/sh
# Makes .venv from ready-built packages. PYTHON may name the interpreter.
set -eu

give_up() {
    printf '%s\n%s\n' "$1" "$2" >&2
    exit 1
}

# Whether $1 is a Python 3 with a minor version from $2 to $3.
fits() {
    "$1" -c "import sys; sys.exit(not (3, $2) <= sys.version_info[:2] <= (3, $3))" 2>/dev/null
}

first_that_fits() {
    for name in python3 python3.13 python3.12 python3.11 python3.14 python; do
        if fits "$name" "$1" "$2"; then
            echo "$name"
            return
        fi
    done
    return 1
}

# NEST has wheels for Python 3.11 to 3.13. A later one runs the fast engine alone.
choose_python() {
    if [ -n "${PYTHON:-}" ]; then
        fits "$PYTHON" 11 99 && echo "$PYTHON"
    else
        first_that_fits 11 13 || from_uv || first_that_fits 14 99
    fi
}

from_uv() {
    uv=uv
    if ! command -v uv >/dev/null; then
        uv=.venv-uv/bin/uv
        python3 -m venv .venv-uv >/dev/null 2>&1 || return 1
        .venv-uv/bin/python -m pip install --quiet uv >/dev/null 2>&1 || return 1
    fi
    "$uv" python find --system '>=3.11,<3.14' 2>/dev/null ||
        { "$uv" python install 3.13 >/dev/null 2>&1 && "$uv" python find --system 3.13; }
}

if [ "$(uname -sm)" = "Darwin x86_64" ]; then
    give_up "synloss needs Numba, which has no wheel for Macs with an Intel processor." \
        "Use Linux, for example in a container. On Apple silicon, install an arm64 Python."
fi
[ -w "${XDG_CACHE_HOME:-${HOME:-/}}" ] || export UV_NO_CACHE=1 PIP_NO_CACHE_DIR=1

if ! [ -x .venv/bin/pip ] || ! fits .venv/bin/python 11 99; then
    python=$(choose_python) || give_up "synloss needs Python 3.11, 3.12 or 3.13, and found none." \
        "Install one of them, or uv, which fetches one. Then run make again."
    "$python" -m venv --clear .venv >/dev/null || give_up "$python cannot make an environment." \
        "Install its venv module (on Debian and Ubuntu: python3-venv). Then run make again."
fi
echo "Installing into .venv, with $(.venv/bin/python --version)."
.venv/bin/python -m pip install --quiet --disable-pip-version-check uv
.venv/bin/uv pip install --quiet --compile-bytecode --python .venv \
    --only-binary nest-simulator --only-binary llvmlite --only-binary numba \
    -r envs/requirements.txt -e . ||
    give_up "The packages could not be installed; uv's reason is above." \
        "docs/cluster.md lists the systems that have all of them."
# Where Python may write no bytecode, every job would otherwise compile our source again.
.venv/bin/python -m compileall -q src || true
