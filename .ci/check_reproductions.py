"""Run every reproduction at a tiny size, and find each published result in its comparison.

check_reproductions.py TROPHOS PUBLISHED.json
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tally import Tally

Row = dict[str, str]
# Where a value should be (reproduction, start of the source, case, quantity), and the cells there.
Expected = tuple[str, str, str, str, dict[str, float]]

TINY = ["speciations=40", "max_steps=300", "mainland_speciations=60", "random_sequences=1"]
# These describe a design, and are no result.
DESIGN = {"about", "source", "design", "excludes", "speciations", "resource", "competition"}
DESIGN |= {"fit_range", "runs_each"}


def unread(table: dict[str, Any], path: str = "") -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from unread(value, f"{path}{key}.")
        elif key not in DESIGN:
            yield path + key


def drain(table: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Takes out each entry, so that whatever is left at the end was never looked for."""
    for key in list(table):
        yield key, table.pop(key)


def cells(value: float | list[float]) -> dict[str, float]:
    if isinstance(value, list):
        return {"published": value[0], "published_sd": value[1]}
    return {"published": value}


def ends(values: list[float]) -> dict[str, float]:
    return {"target_low": values[0], "target_high": values[1]}


def of_2020(paper: dict[str, Any]) -> Iterator[Expected]:
    webs, grids = "abernethy-2020-webs", "abernethy-2020-grids"
    for key in [key for key in paper if key.startswith("table_")]:
        for model, measures in paper[key].items():
            for measure, value in drain(measures):
                if "lifespan" in key:
                    measure = f"mean_lifespan_{measure}".removesuffix("_all")
                yield webs, f"Table {key[6]}", model, measure, cells(value)
    links = paper["links_with_larger_predator"]
    yield webs, "§3.3", "allometric", "share of all links", cells(links.pop("fraction"))
    for end, share in zip(["least", "greatest"], links.pop("range_over_webs"), strict=True):
        yield webs, "§3.3", "allometric", f"{end} share in a web", cells(share)
    grid = paper["grid_3x3"]
    stated = {
        "mean_chain_level after 10,000": cells(grid.pop("mean_chain_level_after_10000")),
        "max_chain_level after 10,000": cells(grid.pop("patch_mean_of_max_chain_level")),
        "highest_local_chain_level after 10,000": cells(grid.pop("overall_max_chain_level")),
        "mean_range to 20,000": ends(grid.pop("mean_range_first_20000")),
        "mean_range after 20,000": {"target_high": grid.pop("mean_range_later_below")},
    }
    for quantity, expected in stated.items():
        for case in ["allometric movement", "non-allometric movement"]:
            yield grids, "§4", case, quantity, expected


def of_2019_sweeps(paper: dict[str, Any]) -> Iterator[Expected]:
    sweep, exponents = "abernethy-2019-sweep", paper["link_species_exponent"]
    for sample, value in drain(exponents["uniform_parent"]):
        yield "abernethy-2019-floor", "§6", "uniform parents", sample, cells(value)
    for table, web in enumerate(["taxonomic", "trophic"], 1):
        for sample, value in drain(exponents[web]):
            yield sweep, "§6", web, sample, cells(value)
        for order, measures in paper["robustness_correlations"][web].items():
            for measure, value in drain(measures):
                yield sweep, f"Table {table}", f"robustness_{order}", measure, cells(value)
    for measure, value in drain(paper["large_webs"]):
        expected = ends(value) if isinstance(value, list) else cells(value)
        yield sweep, "§5", "large webs", measure.replace("clust", "local_clust"), expected


def of_2019_histories(paper: dict[str, Any]) -> Iterator[Expected]:
    for key, case, quantity in [
        ("power_law_exponent", "power law", "exponent"),
        ("power_law_r2", "power law", "r_squared"),
        ("exponential_base", "exponential", "base"),
        ("exponential_r2", "exponential", "r_squared"),
        ("largest", "all events", "largest_extinction"),
    ]:
        value = paper["extinction_sizes"].pop(key)
        yield "abernethy-2019-extinctions", "§9", case, quantity, cells(value)
    expected, case = ends(paper.pop("box_counting_dimension_range")), "c = 0.6, R = 100000"
    yield "abernethy-2019-fluctuations", "§10", case, "box_counting_dimension", expected

    name, index = "abernethy-2019-traits", paper["trait_index"]
    keys = ["same_scores", "same_scores_and_resource", "same_scores_resource_and_founder"]
    cases = ["scores", "scores, resource", "scores, resource, founder"]
    for key, case, species in zip(keys, cases, index.pop("final_species"), strict=True):
        yield name, "Table 3", case, "trait_index", cells(index.pop(key))
        yield name, "Table 3", case, "species", cells(species)

    name, collapse = "abernethy-2019-collapse", paper["collapse"]
    for key, case, quantity in [
        ("share_of_failures_in_first_step", "failures", "share in the first step"),
        ("survivors_with_10_consumers", "survivors", "share with 10 consumers or more"),
        ("survivors_with_20_consumers", "survivors", "share with 20 consumers or more"),
        ("failures_always_within_steps", "failures", "latest step"),
    ]:
        yield name, "Table 4", case, quantity, cells(collapse.pop(key))
    counts = ["runs", "failed", "failed_in_first_step"]
    runs, failed, at_once = (collapse["other_sample"].pop(key) for key in counts)
    yield name, "§12", "starts", "share that fail", cells(failed / runs)
    yield name, "§12", "failures", "share in the first step", cells(at_once / failed)


def value_faults(published: dict[str, Any], found: dict[str, list[Row]]) -> list[str]:
    faults = []
    for name, source, case, quantity, expected in [
        *of_2020(published["abernethy_2020"]),
        *of_2019_sweeps(published["abernethy_2019"]),
        *of_2019_histories(published["abernethy_2019"]),
    ]:
        rows = [row for row in found.get(name, []) if row["source"].startswith(source)]
        rows = [row for row in rows if (row["case"], row["quantity"]) == (case, quantity)]
        rows = [row for row in rows if not row["reading"]]
        ours = [{column: float(row[column] or "nan") for column in expected} for row in rows]
        if ours != [expected]:
            faults.append(f"{name}, {source}, {case}, {quantity}: {ours}, not {expected}")
    return faults + [f"{path} is in no comparison" for path in unread(published)]


def run_faults(trophos: str, name: str, found: dict[str, list[Row]]) -> list[str]:
    """Runs a reproduction, and adds its comparison to `found`."""
    settings = [f"--set={setting}" for setting in TINY if not name.startswith("delmas")]
    with tempfile.TemporaryDirectory() as out:
        command = [trophos, "reproduce", name, "--replicates=3", "--out", out, *settings]
        subprocess.run(command, capture_output=True, check=True)
        with Path(out, "comparison.csv").open(encoding="utf-8") as table:
            found[name] = list(csv.DictReader(table))
        holds = {
            "no value of ours": any(row["ours"] for row in found[name]),
            "not marked as reduced": all(row["reduced"] == "1" for row in found[name]),
            "no figure": any(Path(out, "figures").glob("*.png")),
        }
    return [fault for fault, is_sound in holds.items() if not is_sound]


def main(trophos: str, published: str) -> int:
    tally = Tally()
    found: dict[str, list[Row]] = {}
    listing = subprocess.check_output([trophos, "reproduce"], encoding="utf-8")
    for name in re.findall(r"^\S+$", listing, re.MULTILINE):
        tally.check(name, run_faults, trophos, name, found)
    values = json.loads(Path(published).read_text(encoding="utf-8"))
    tally.check("published values", value_faults, values, found)
    return tally.finish()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
