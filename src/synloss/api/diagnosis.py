"""Diagnoses a table of recordings with an atlas, without Snakemake and without simulating."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import synloss
from synloss.api.animals import measured_table
from synloss.errors import SettingsError
from synloss.experiments.recordings.protocol import protocol_of_atlas
from synloss.inputs.recordings.measure_names import is_measure
from synloss.jobs.storage.atlas_file import open_atlas
from synloss.jobs.storage.files import atomic, write_text
from synloss.jobs.storage.table_files import write_csv
from synloss.report.diagnosis import DIAGNOSIS_TABLES, answer
from synloss.statistics.diagnosis_tables import DiagnosisTables


class Diagnosis:
    """What `synloss.diagnose` returns. Print it for the answer in words."""

    def __init__(self, tables: DiagnosisTables) -> None:
        self._tables = tables

    def __repr__(self) -> str:
        rows = {name: getattr(self._tables, name).to_dict("records") for name in DIAGNOSIS_TABLES}
        return "\n".join(answer(rows))

    @property
    def fits(self) -> dict[str, bool]:
        """By condition: whether any disease of the atlas fits. If not, its numbers mean nothing."""
        return dict(self._tables.fits)

    @property
    def causes(self) -> pd.DataFrame:
        """A row for each condition and cause, with its ``prior`` and its ``probability``.

        If the cause is there, it has this ``size`` from 0 to 1, with a 90 % range from ``low`` to
        ``high``. ``effect`` and ``effect_range`` have the same in the cause's own units.
        A row says nothing unless some disease ``fits``, and the condition ``differs``.
        """
        return self._tables.causes.copy()

    @property
    def next_measures(self) -> pd.DataFrame:
        """A row for each condition, and each measure and probe that it lacks, the best first.

        ``gain`` is the share of the doubt about the causes that recording it should remove.
        """
        return self._tables.next_measures.copy()

    @property
    def predictions(self) -> pd.DataFrame:
        """A row for each condition, measure and probe, with its ``change`` from untreated health.

        That is a change of the natural logarithm, except for ``correlation`` and ``lfp_exponent``,
        with a 90 % range from ``low`` to ``high``. ``restored`` is the probability that the probe
        at least halves the distance from health, and ``undefined`` that there is no value.
        """
        return self._tables.predictions.copy()

    def plot(self) -> Any:
        """Return a Matplotlib figure of the animals over the atlas's diseases, and of the causes.

        Examples:
            >>> result.plot().savefig("diagnosis.png", dpi=300)
        """
        from matplotlib import pyplot  # late, as it is slow to import

        with pyplot.rc_context():  # our theme is for this figure alone
            return self._figure(pyplot.figure)

    def methods(self) -> str:
        """Return a description of this analysis as Markdown, for the methods of a manuscript."""
        from synloss.report.methods.diagnosis import diagnosis_methods

        text = diagnosis_methods(self._tables)
        return f"{text}\n\nThe analysis was done with synloss {synloss.__version__}.\n"

    def _figure(self, *new: Any) -> Any:
        from synloss.report.figures import diagnosis, style

        style.use_theme()
        tables = self._tables
        return diagnosis.drawn(tables.diagnosis, tables.causes, tables.diagnosis_points, *new)


def diagnose(
    path_or_frame: Any,
    control: str = "control",
    measures: Sequence[str] | None = None,
    types: Mapping[str, str] | None = None,
    atlas: str | os.PathLike[str] | None = None,
) -> Diagnosis:
    """Return how probable each cause of a disease is, given your recordings.

    Args:
        path_or_frame: a table with a row for each recording: its ``animal``, its ``condition``,
            optionally its ``probe``, and either its ``file`` or its measures. Or published means:
            a row for each ``condition``, with ``n``, and for example ``rate`` and ``rate_sem``.
        control: the condition of the healthy animals.
        measures: what to compare, such as ``["rate_exc", "rate_PV", "lv"]``. By default, the rate
            of each type of unit, or else ``rate``.
        types: the group that each label of a unit stands for, such as ``{"RS": "E", "FS": "PV"}``.
        atlas: the folder of a study with an atlas. By default, the one that comes with synloss.

    Raises:
        SettingsError: the table or an argument cannot be used.

    Examples:
        >>> result = synloss.diagnose("animals.csv", control="wild type")
        >>> print(result)
    """
    if not isinstance(atlas, str | os.PathLike | None):
        raise SettingsError(f"atlas is a {type(atlas).__name__}. Allowed: the folder of a study.")
    if measures is not None or types or not isinstance(control, str):
        from synloss.settings.parsing import parse_values  # late, as pydantic is slow to import

        given = {"control": control, "measures": measures, "types": types or {}}
        values = parse_values({f"recordings.{name}": value for name, value in given.items()})
        control, measures, types = (values[f"recordings.{name}"] for name in given)
    opened, control = open_atlas(atlas), control.strip()
    if lacking := [name for name in measures or () if name not in opened.measures]:
        allowed = ", ".join(filter(is_measure, opened.measures))
        raise SettingsError(
            f"measures has {lacking[0]}, which the atlas lacks. Allowed: {allowed}."
        )
    protocol = protocol_of_atlas(opened.settings, types or {})
    recordings = measured_table(path_or_frame, control, measures, protocol)
    return Diagnosis(DiagnosisTables(opened, recordings, control))


def save(result: Diagnosis, folder: Path) -> None:
    """Write the tables, the answer, the methods and the figure, as `synloss diagnose` does."""
    for name in ("causes", "next_measures", "predictions"):
        write_csv(folder / f"{name}.csv", getattr(result, name))
    write_text(folder / "answer.txt", f"{result}\n")
    write_text(folder / "methods.md", result.methods())
    figure = result._figure()
    for kind in ("pdf", "png"):
        with atomic(folder / f"diagnosis.{kind}") as partial:
            figure.savefig(partial, format=kind, dpi=300)
        figure.set_layout_engine("none")  # keep the layout that saving the PDF computed
