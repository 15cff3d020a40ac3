"""The kinds of value that only the section `recordings` has, and the measures that it can name."""

from typing import Any

from synloss.settings.group_kinds import GROUP_NAME, Group
from synloss.settings.kinds import TABLE_ENDINGS, Entries, Kind, as_items

RATE_COLUMNS = {"all": "rate", "E": "rate_exc", "I": "rate_inh"}  # any other group has rate_<name>
SHARES = tuple(f"lfp_{band}" for band in ("delta", "theta", "alpha", "beta", "gamma"))
READY_ONLY = (*SHARES, "lfp_exponent", "lfp_median")  # spikes alone do not give these
NOT_LOGARITHMIC = ("correlation", "lfp_exponent")  # the others are compared by their logarithm


def group_behind(measure: str) -> str:
    """Return the group whose units a measure of spikes needs."""
    known = {column: group for group, column in RATE_COLUMNS.items()} | {"correlation": "E"}
    return known.get(measure) or measure.removeprefix("rate_")


class Comparable(Kind):
    """Measures that do not grow with the number of units. They come back once each, as given."""

    def allowed(self) -> str:
        return (
            "one or more of rate, rate_exc, rate_inh, a group's such as rate_PV, cv, correlation, "
            "lfp_median, lfp_exponent, and up to four shares such as lfp_theta"
        )

    def parse(self, value: Any) -> tuple[str, ...]:
        names = tuple(dict.fromkeys(map(self._name, as_items(value))))
        if not names:
            raise self.refuse("The list is empty.")
        if set(SHARES) <= set(names):
            raise self.refuse("The five shares sum to 1, so one of them tells nothing more.")
        return names

    def _name(self, value: Any) -> str:
        head, _, group = (name := str(value).strip()).partition("_")
        if name.lower() in (*RATE_COLUMNS.values(), "cv", "correlation", *READY_ONLY):
            return name.lower()
        if head.lower() == "rate" and GROUP_NAME.fullmatch(group):
            return RATE_COLUMNS.get(Group().parse(group), f"rate_{group}")
        cause = "grows with the number of units" if name == "fano" else "cannot be compared"
        raise self.refuse(f"{name} {cause}.")


class Text(Kind):
    """Any text that is not empty."""

    def allowed(self) -> str:
        return "any text"

    def parse(self, value: Any) -> str:
        if isinstance(value, dict | list | tuple) or not (text := str(value).strip()):
            raise self.refuse()
        return text


class TableFile(Kind):
    """The path of a table."""

    def allowed(self) -> str:
        return f"a table ({', '.join(TABLE_ENDINGS)})"

    def parse(self, value: Any) -> str:
        if not (text := str(value).strip()).lower().endswith(TABLE_ENDINGS):
            raise self.refuse()
        return text


class UnitTypes(Entries):
    """The group that each label of a unit stands for."""

    def allowed(self) -> str:
        return f"for each label: {Group().allowed()}"

    def path(self, name: str, value: Any) -> list[str]:
        """A label may have dots."""
        return [name]

    def parse(self, value: Any) -> dict[str, str]:
        given = self.entries(value, "{RS: E, FS: PV}")
        return {label.strip(): Group().parse(group) for label, group in given.items()}
