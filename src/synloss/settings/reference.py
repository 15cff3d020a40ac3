"""Prints the table of keys in config/README.md."""

from typing import Any

from synloss.settings.schema import fields


def key_table() -> str:
    lines = ["| key | default | meaning | allowed |", "|---|---|---|---|"]
    for key, field in fields():
        default, allowed = _as_yaml(field.default), field.metadata[0].allowed()
        lines.append(f"| `{key}` | `{default}` | {field.description} | {allowed} |")
    return "\n".join(lines)


def _as_yaml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {item}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(str, value)) + "]"
    return "null" if value is None else str(value).lower()


if __name__ == "__main__":
    print(key_table())
