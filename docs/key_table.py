"""Renews what follows from the schema: the table of keys in config/README.md, and defaults.json."""

import json
from operator import attrgetter
from pathlib import Path
from typing import Any

from synloss.settings.defaults import DEFAULTS_FILE
from synloss.settings.schema import KEYS, Settings
from synloss.settings.validation import allowed

README = Path(__file__).parents[1] / "config/README.md"
HEADER = "| key | default | meaning | allowed |"


def renewed() -> dict[Path, str]:
    """Return the text that each of the two files should have. The table ends the README."""
    table, defaults, settings = [HEADER, "|---|---|---|---|"], [], Settings()
    for name, key in KEYS.items():
        written = _as_yaml(key.default)
        table.append(f"| `{name}` | `{written}` | {key.meaning} | {allowed(key.kind)} |")
        defaults.append(f'  "{name}": {json.dumps(attrgetter(name)(settings))}')
    return {
        README: README.read_text("utf-8").partition(HEADER)[0] + "\n".join(table) + "\n",
        DEFAULTS_FILE: "{\n" + ",\n".join(defaults) + "\n}\n",
    }


def _as_yaml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {item}" for key, item in value.items()) + "}"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(str, value)) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    return "null" if value is None else str(value)


if __name__ == "__main__":
    for path, text in renewed().items():
        path.write_text(text, "utf-8")
