import os
import subprocess
import sys

PROGRAM = """
import numba.core.event as event
from kernel import value
with event.install_recorder("numba:compile") as compilations:
    print(value(1.0), "compiled" if compilations.buffer else "loaded")
"""


def test_code_compiles_once_and_again_when_a_neighbour_changes(tmp_path):
    def start(cache="cache"):
        variables = os.environ | {"SYNLOSS_CACHE": cache, "PYTHONDONTWRITEBYTECODE": "1"}
        options = {"cwd": tmp_path, "env": variables, "stdout": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-c", PROGRAM], **options)

    def printed(*processes):
        return sorted(process.communicate()[0].strip() for process in processes)

    (tmp_path / "constant.py").write_text("FACTOR = 2")
    (tmp_path / "kernel.py").write_text(
        "from constant import FACTOR\nfrom synloss.compiling.jit import compiled\n"
        "@compiled\ndef value(x):\n    return FACTOR * x\n"
    )
    assert printed(start(), start(), start()) == ["2.0 compiled", "2.0 loaded", "2.0 loaded"]
    os.utime(tmp_path / "kernel.py", (0, 0))  # as in another copy
    assert printed(start()) == ["2.0 loaded"]
    (tmp_path / "constant.py").write_text("FACTOR = 3")
    assert printed(start()) == ["3.0 compiled"]
    for path in tmp_path.glob("cache/**/*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert printed(start()) == ["3.0 compiled"]
    for path in tmp_path.glob("cache/**/*.nbc"):
        code = path.read_bytes()
        path.write_bytes(code[:300] + bytes(1000) + code[1300:])
    assert printed(start(), start()) == ["3.0 compiled", "3.0 loaded"]
    assert printed(start(cache="kernel.py/not a folder")) == ["3.0 compiled"]
