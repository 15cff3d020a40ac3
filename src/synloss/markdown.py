"""The little Markdown that the methods need."""

import re
from collections.abc import Iterable, Sequence

from synloss.settings.model import spelled

DIFFERS = "†"  # marks what is not as in the paper


def as_text(value: object) -> str:
    """Return a user's words or a setting's value so that Markdown shows them as they are."""
    return re.sub(
        r"([\\`*|<>\[\]$&~]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", " ".join(spelled(value).split())
    )


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def listed(values: Iterable[object], most: int = 12) -> str:
    """Return values such as "1, 2 and 3". Of many numbers, give the ends and their count."""
    given = list(values)
    words = [as_text(value) for value in given]
    if len(words) > most and not isinstance(given[0], str):
        return f"{len(words)} values from {words[0]} to {words[-1]}"
    return joined(words)


def joined(parts: Iterable[str]) -> str:
    """Return phrases as "a, b and c"."""
    words = list(parts)
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def marked(text: str, differs: object = True) -> str:
    """Return the text, with the mark of a difference from the paper if there is one."""
    return f"{text} {DIFFERS}" if differs else text
