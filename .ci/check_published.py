"""Check that seeded runs still give published statistics, and that wrong models do not.

    check_published.py TROPHOS PUBLISHED.json

The statistics are from table 1 of Abernethy (2020), whose standard deviations are across runs. The
runs here are fewer and shorter, so a mean may stray by more than in `trophos reproduce`.
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tally import Tally

# For each model and measure, the published mean and standard deviation.
Table = dict[str, dict[str, list[float]]]

REPLICATES = 4
SPECIATIONS = 50_000
# In published standard deviations: three standard errors of a mean of so many runs.
MOST_DISTANCE = 3 / REPLICATES**0.5
MEASURES = [
    "species",
    "mean_population",
    "basal_fraction",
    "link_density",
    "undirected_connectance",
    "mean_chain_level",
    "omnivore_fraction",
    "trait_overlap_level_1",
]
RIGHT_MODELS = ["allometric", "standard-efficient"]
WRONG_MODELS = [
    ("standard-efficient", "efforts_on_arrival=keep"),
    ("allometric", "self_competition=0.866"),
    ("allometric", "saturation=0.01"),
]


def distances(trophos: str, table: Table, model: str, *changes: str) -> dict[str, float]:
    settings = [f"speciations={SPECIATIONS}", "summaries_only=true", "report=false", *changes]
    with tempfile.TemporaryDirectory() as out:
        command = [trophos, "run", model, "--seed=1", f"--replicates={REPLICATES}", "--out", out]
        command += [f"--set={setting}" for setting in settings]
        subprocess.run(command, capture_output=True, check=True)
        with Path(out, "means.csv").open(encoding="utf-8") as means:
            ours = {row["measure"]: float(row["mean"] or "inf") for row in csv.DictReader(means)}
    found = {it: (ours[it] - table[model][it][0]) / table[model][it][1] for it in MEASURES}
    print(f"     {model}", *changes, *(f"{it} {distance:+.1f}" for it, distance in found.items()))
    return found


def right_faults(trophos: str, table: Table, model: str) -> list[str]:
    found = distances(trophos, table, model).items()
    return [f"{it} is {far:+.1f} sd off" for it, far in found if abs(far) > MOST_DISTANCE]


def wrong_faults(trophos: str, table: Table, model: str, change: str) -> list[str]:
    is_caught = max(map(abs, distances(trophos, table, model, change).values())) > MOST_DISTANCE
    return [] if is_caught else ["this wrong model would pass"]


def main(trophos: str, published: str) -> int:
    table = json.loads(Path(published).read_text(encoding="utf-8"))["abernethy_2020"]["table_1"]
    tally = Tally()
    for model in RIGHT_MODELS:
        tally.check(f"{model} agrees", right_faults, trophos, table, model)
    for model, change in WRONG_MODELS:
        tally.check(f"{change} does not", wrong_faults, trophos, table, model, change)
    return tally.finish()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
