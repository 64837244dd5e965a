"""A Webworld community, stepped by hand."""

from __future__ import annotations

import copy
import json
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from . import _native
from ._settings import StrPath, count, settings
from ._web import FoodWeb

_MOST_SPECIATIONS = 10_000_000
_COLUMNS = [
    *("speciation", "parent", "child", "species"),
    *("extinctions", "settling", "steps", "restarted"),
]


@dataclass(frozen=True)
class Aftermath:
    """What followed from a disturbance."""

    #: The species that died out, in order. One that was deleted is not among them.
    extinctions: list[str]
    #: How the populations stood at the end.
    settling: Literal["fixed-point", "cycle", "unsettled"]
    #: The ecological steps taken, unless the limit came first.
    steps: int | None


class Webworld:
    """An evolving food web, which begins as a resource and one consumer.

    `study` is a preset or a file, and the keywords are keys of its `[webworld]` table. The world
    follows the same course as the first replicate of `run` with the same seed. A call that fails
    or is interrupted leaves it as it was.
    """

    def __init__(
        self,
        study: StrPath = "allometric",
        *,
        seed: int | None = None,
        engine: Literal["fast", "reference"] = "fast",
        **parameters: object,
    ) -> None:
        self._world = _native.World.begin(study, settings({**parameters, "seed": seed}), engine)

    def speciate(self, times: int = 1) -> pd.DataFrame:
        """Add mutants one by one, letting the web settle each time. Gives a row for each."""
        rows = self._take(self._world.speciate(count("times", times, 0, _MOST_SPECIATIONS)))
        return pd.DataFrame(rows, columns=_COLUMNS)

    def settle(self) -> Aftermath:
        """Run the population dynamics until the web is at rest."""
        return Aftermath(**self._take(self._world.settle()))

    def delete(self, species: str) -> Aftermath:
        """Remove a consumer from every patch, and let the web settle."""
        return Aftermath(**self._take(self._world.delete(species)))

    def cut_resource(self, fraction: float) -> Aftermath:
        """Take away a share of the resource for good, and let the web settle."""
        return Aftermath(**self._take(self._world.cut_resource(fraction)))

    def remove_patch(self, patch: str) -> Aftermath:
        """Destroy a patch with all that lives in it, and let the others settle."""
        return Aftermath(**self._take(self._world.remove_patch(patch)))

    def _take(self, step: tuple[_native.World, str]) -> Any:
        self._world, outcome = step
        return json.loads(outcome)

    def copy(self) -> Webworld:
        """A world with the same state and random stream, to experiment on."""
        return copy.copy(self)

    @property
    def web(self) -> FoodWeb:
        """The living species and their links, weighted by effort, over all patches."""
        return FoodWeb._of(self._world.web())

    @property
    def patches(self) -> dict[str, FoodWeb]:
        """The local web of each patch."""
        return {name: FoodWeb._of(web) for name, web in self._world.patches()}

    @property
    def seed(self) -> int:
        """The seed, whether it was given or drawn."""
        return self._world.counts()[0]

    @property
    def speciations(self) -> int:
        """The speciations since the last start."""
        return self._world.counts()[1]

    @property
    def parameters(self) -> dict[str, Any]:
        """Every key of `[webworld]`, with its present value."""
        return dict(json.loads(self._world.parameters()))

    def _repr_svg_(self) -> str:
        return self.web.to_svg()

    def __repr__(self) -> str:
        seed, speciations, species = self._world.counts()
        return f"<Webworld of {species} species after {speciations} speciations, seed {seed}>"
