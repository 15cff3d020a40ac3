"""A finished atlas, as the diagnosis reads it."""

from dataclasses import dataclass

import pandas as pd

from synloss.settings import Settings
from synloss.settings.names import Factors


@dataclass(frozen=True, eq=False)
class Atlas:
    """The table `atlas`, and the settings that it was made with. A stopped run has no measures."""

    table: pd.DataFrame
    settings: Settings

    @property
    def causes(self) -> dict[str, Factors]:
        return self.settings.atlas.causes

    @property
    def probes(self) -> dict[str, Factors]:
        return self.settings.atlas.probes

    @property
    def measures(self) -> list[str]:
        return list(self.table.columns.drop(["circuit", "disease", "probe", *self.causes]))
