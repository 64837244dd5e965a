"""A run folder, as data frames."""

from __future__ import annotations

import html
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from . import _native
from ._settings import StrPath
from ._web import FoodWeb, read_web

# The columns of names, which stay text even if every name looks like a number.
_NAMES = (
    *("consumer", "prey", "actor", "target", "removed", "lost", "parent", "traits"),
    *("patch", "from", "to", "failure"),
)
# In the other tables `species` is a count, or a name that Trophos gave.
_TABLES_OF_SPECIES = (
    *("species", "populations", "biomass", "flows", "deletions", "robustness_curves"),
)
# Earlier releases lose the last digit unless asked, and later ones refuse to be asked.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


class Run:
    """The results in a run folder, as `run`, `resume` and `load` return them."""

    def __init__(self, folder: StrPath) -> None:
        #: Where the results are.
        self.folder = Path(folder).absolute()
        self._contents = json.loads(_native.contents(folder))
        #: The seed, whether it was given or drawn.
        self.seed: int = self._contents["seed"]
        #: Every key of the study, with its value.
        self.study: dict[str, Any] = self._contents["study"]

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each replicate: the swept keys, `replicate`, and each measure."""
        return self.table("summary")

    @property
    def means(self) -> pd.DataFrame:
        """The mean of each measure at each sweep point, with its spread."""
        return self.table("means")

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        files = [*self.folder.glob("*.csv"), *self.folder.glob("replicates/*/*.csv")]
        return sorted({file.stem for file in files if not file.name.startswith(".")})

    def table(self, name: str, /, **where: object) -> pd.DataFrame:
        """A table of the whole run, or the replicates' tables stacked.

        Stacked tables begin with the swept keys and `replicate`. Those also choose among them, as
        in `table("timeseries", competition=0.5, replicate=0)`.
        """
        file = f"{name.removesuffix('.csv')}.csv"
        if (self.folder / file).is_file():
            frame = _read(self.folder / file)
            _check_keys(where, list(frame.columns))
            for key, value in where.items():
                frame = frame[frame[key] == value]
            return frame.reset_index(drop=True)
        frames = [
            _labelled(_read(folder / file), labels)
            for folder, labels in self._replicates(where)
            if (folder / file).is_file()
        ]
        if not frames:
            found = ", ".join(self.tables) or "none"
            advice = "" if "summary" in self.tables else "; `resume` finishes the run"
            raise FileNotFoundError(
                f"{self.folder} has no table `{name}` (it has: {found}){advice}"
            )
        return pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)

    def web(self, replicate: int = 0, *, patch: str | None = None, **where: object) -> FoodWeb:
        """A replicate's final web. In a sweep, name the point too, as in `web(competition=0.5)`."""
        (folder, _), *others = self._replicates({**where, "replicate": replicate})
        if others:
            keys = ", ".join(f"`{key}`" for key in self._contents["swept"] if key not in where)
            raise ValueError(f"this run is a sweep, so choose a point by {keys}")
        if not (folder / "links.csv").is_file():
            raise FileNotFoundError(
                f"{folder} has no final web: the replicate failed or has not finished, or the "
                "study keeps only summaries"
            )
        if patch is None and (folder / "patches.csv").is_file():
            patches = _read(folder / "patches.csv")["patch"]
            if len(patches) > 1:
                raise ValueError(
                    f"this is a landscape, so choose a `patch`, such as {patches[0]!r}"
                )
        return read_web(folder, web=patch)

    def _replicates(self, where: Mapping[str, object]) -> Iterator[tuple[Path, dict[str, Any]]]:
        """The folder and the labels of each chosen replicate, in the order of the summary."""
        swept, points = self._contents["swept"], self._contents["points"]
        _check_keys(where, [*swept, "replicate"])
        is_found = False
        for place, point in enumerate(points):
            for number in range(self._contents["replicates"]):
                labels = dict(zip(swept, point, strict=True), replicate=number)
                if all(labels[key] == value for key, value in where.items()):
                    is_found = True
                    yield self.folder / "replicates" / f"{number * len(points) + place:04}", labels
        if not is_found:
            raise ValueError(f"no replicate of this run has {dict(where)}; `summary` lists them")

    def report(self) -> Path:
        """Write report.html and the figures afresh, and return the report's path."""
        return _native.write_report(self.folder)

    def _repr_html_(self) -> str:
        # In a frame of its own, so that the notebook's styles and the report's stay apart.
        page = html.escape(_native.report_html(self.folder))
        style = "width: 100%; height: 45em; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"<Run of {self._contents['name']} in {self.folder}, seed {self.seed}>"


def load(folder: StrPath) -> Run:
    """Open the folder of a run, which need not have finished."""
    return Run(folder)


def _check_keys(where: Mapping[str, object], known: list[str]) -> None:
    for key in where:
        if key not in known:
            raise ValueError(f"`{key}` chooses nothing here; use one of {', '.join(known)}")


def _read(path: Path) -> pd.DataFrame:
    names = (*_NAMES, "species") if path.stem in _TABLES_OF_SPECIES else _NAMES
    frame = pd.read_csv(
        path,
        dtype=dict.fromkeys(names, str),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        **_EXACT,
    )
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        cells = frame[column].dropna().unique()
        guarded = [cell for cell in cells if isinstance(cell, str) and cell.startswith("'")]
        if guarded:
            # Mapped all at once, since one name may be another's guarded form.
            originals = {cell: cell for cell in cells} | {
                cell: _native.original_text(cell) for cell in guarded
            }
            frame[column] = frame[column].map(originals)
    return frame


def _labelled(frame: pd.DataFrame, labels: dict[str, Any]) -> pd.DataFrame:
    # A swept key may share its name with a column of this table, as `resource` does.
    names = [f"swept_{key}" if key in frame.columns else key for key in labels]
    front = pd.DataFrame([list(labels.values())], columns=names).iloc[[0] * len(frame)]
    return pd.concat([front.reset_index(drop=True), frame], axis=1)
