"""The Python entry point."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_PACKAGE = Path(__file__).parent
# A wheel carries the workflow; an editable install finds it in the checkout.
HOME = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = str(HOME / "Snakefile")


def simulate(
    weight: float,
    loss: float = 0.0,
    scale: float = 1.0,
    realization: int = 0,
    config: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Simulate one point of a study.

    Args:
        weight: J, the peak of an excitatory postsynaptic potential in mV.
        loss: fraction of the synapses removed from the projections in ``lesion``.
        scale: factor on the weights of the projections in ``homeostasis.scales``.
        realization: number of the random network, from 0.
        config: settings that differ from the defaults, nested as in a config file.

    Returns:
        One row a spike, in order of time: ``time`` in ms, and ``neuron`` from 0, excitatory
        ones first. The workflow stores the same spikes, with times rounded to 1 ns.

    Raises:
        SettingsError: an argument or a setting is not allowed.
    """
    # Every job imports this package, and few of them need all of these.
    import numpy as np
    import pandas as pd

    from synloss import engines
    from synloss.network.circuit import Circuit
    from synloss.settings.parsing import parse_point, parse_settings

    point = parse_point(weight=weight, loss=loss, scale=scale, realization=realization)
    settings = parse_settings({} if config is None else config, whole_study=False)
    circuit = Circuit(settings, point.realization, point.loss, settings.simulation.duration)
    spikes = engines.run(settings.engine, circuit.network(point.weight, point.scale))
    return pd.DataFrame({"time": spikes.time, "neuron": spikes.neuron.astype(np.int64)})
