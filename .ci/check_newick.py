"""Check that Biopython opens the trees of `trophos run`, and finds in them what the tables say.

    check_newick.py TROPHOS

Needs biopython.
"""

import csv
import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

from Bio import Phylo
from tally import Tally

Row = dict[str, str]

RUNS = {
    "an evolved web": ("allometric", 1500, []),
    "a thinned lineage": ("allometric", 1500, ["max_ancestors=0"]),
    "the founder alone": ("allometric", 0, []),
    "a landscape": ("grid", 150, []),
    "an island": ("standard", 50, ["source=immigration", "mainland_speciations=500"]),
}


def read(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def departures(lineage: dict[str, Row], species: str, end: int) -> dict[str, int]:
    """When the line to a species left each of its ancestors."""
    times = {species: end}
    while parent := lineage[species]["parent"]:
        times[parent] = int(lineage[species]["branched"])
        species = parent
    return times


def faults(trophos: str, preset: str, end: int, settings: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        options = [f"--set={setting}" for setting in [f"speciations={end}", *settings]]
        command = [trophos, "run", preset, "--seed=1", f"--out={folder}", *options]
        subprocess.run(command, check=True, capture_output=True)
        replicate = Path(folder, "replicates", "0000")
        tree = Phylo.read(replicate / "lineage.nwk", "newick")
        lineage = {row["species"]: row for row in read(replicate / "lineage.csv")}
        web = read(replicate / "species.csv")

    living = sorted({row["species"] for row in web if row["role"] != "environment"})
    tips = tree.get_terminals()
    if sorted(tip.name for tip in tips) != living:
        return ["the tips are not the living species"]
    depths = tree.depths()
    found = [f"{tip.name} ends at {depths[tip]}" for tip in tips if depths[tip] != end]
    for pair in itertools.combinations(living, 2):
        one, other = (departures(lineage, species, end) for species in pair)
        split = max((min(one[name], other[name]) for name in one.keys() & other), default=0)
        if tree.distance(*pair) != 2 * (end - split):
            found.append(f"{pair[0]} and {pair[1]} do not part at {split}")
    return found


def main() -> int:
    tally = Tally()
    for name, run in RUNS.items():
        tally.check(name, faults, sys.argv[1], *run)
    return tally.finish()


if __name__ == "__main__":
    sys.exit(main())
