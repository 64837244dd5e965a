"""Biomass dynamics on a given web."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _native
from ._settings import StrPath, settings, warn
from ._web import FoodWeb

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Trajectory:
    """The course of a bio-energetic simulation, as `integrate` returns it."""

    def __init__(self, integration: _native.Integration) -> None:
        findings = json.loads(integration.findings())
        length, doubles = integration.rows()
        rows = np.frombuffer(doubles).reshape(length, -1)
        times, species = pd.Index(rows[:, 0], name="time"), findings["species"]
        biomass, stocks = np.hsplit(rows[:, 1:], [len(species)])
        nutrients = [f"nutrient_{number + 1}" for number in range(stocks.shape[1])]
        losses = pd.DataFrame(findings["extinctions"], columns=["species", "time"])
        self._jacobian: Callable[[], list[list[float]]] = integration.jacobian

        #: A row for each time and a column for each species.
        self.biomass = pd.DataFrame(biomass, times, pd.Index(species, name="species"))
        #: A row for each time and a column for each nutrient, if the model has any.
        self.nutrients = pd.DataFrame(stocks, times, nutrients)
        #: The `species` that were lost and the `time` of each loss, in order.
        self.extinctions = losses.astype({"species": str, "time": float})
        #: The measures of a run's summary.
        self.measures: pd.Series[float] = pd.Series(findings["measures"], dtype=float)
        #: The survivors and their links, weighted by the flow of biomass.
        self.web = FoodWeb._of(integration.web())
        #: The seed, whether it was given or drawn.
        self.seed: int = findings["seed"]

    def jacobian(self) -> NDArray[np.float64]:
        """The Jacobian at the final state: the species of `web`, and then any nutrients."""
        rows = self._jacobian()
        return np.array(rows, dtype=float).reshape(len(rows), len(rows))

    def __getstate__(self) -> dict[str, Any]:
        # The model stays behind, so its one remaining answer is worked out now.
        try:
            answer: list[list[float]] | Exception = self._jacobian()
        except RuntimeError as error:
            answer = error
        return vars(self) | {"_jacobian": partial(_recall, answer)}

    def __repr__(self) -> str:
        species, lost = len(self.biomass.columns), len(self.extinctions)
        end = self.biomass.index[-1]
        return f"<Trajectory to time {end:g}: {lost} of {species} species lost, seed {self.seed}>"


def _recall(answer: list[list[float]] | Exception) -> list[list[float]]:
    if isinstance(answer, Exception):
        raise answer
    return answer


def integrate(
    web: FoodWeb, study: StrPath = "bioenergetic", *, seed: int | None = None, **parameters: object
) -> Trajectory:
    """Simulate biomasses on a web.

    `study` is a preset or a file, and the keywords are keys of its `[bioenergetic]` table.
    """
    if not isinstance(web, FoodWeb):
        raise TypeError(f"`web` must be a FoodWeb, as from `read_web`, not {type(web).__name__}")
    integration, warnings = _native.Integration.run(
        web._web, study, settings({**parameters, "seed": seed})
    )
    warn(warnings)
    return Trajectory(integration)
