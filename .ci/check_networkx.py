"""Check that networkx opens what `trophos convert` writes, and that Trophos reads networkx's files.

    check_networkx.py TROPHOS

Needs networkx and pydot.
"""

import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import networkx as nx
from tally import Tally

# Prey, consumer and diet fraction.
LINKS = {
    ("=1+1", "<script>", 1 / 3),
    ("Müller's alga", "<script>", 2 / 3),
    ("<script>", 'a,"b"', 1 - 1e-9),
    ('a,"b"', 'a,"b"', 1e-9),
}
SPECIES = {"=1+1", "<script>", 'a,"b"', "Müller's alga", "hermit & co"}


def original() -> nx.DiGraph:
    web: nx.DiGraph = nx.DiGraph()
    web.add_nodes_from(sorted(SPECIES))
    web.add_weighted_edges_from(sorted(LINKS))
    return web


def convert(trophos: str, source: Path, target: Path, *flags: str) -> Path:
    command = [trophos, "convert", str(source), str(target), *flags]
    subprocess.run(command, capture_output=True, check=True)
    return target


def rows(path: Path) -> list[list[str]]:
    """A table's rows, less the apostrophe that keeps a spreadsheet from running a name."""
    with path.open(encoding="utf-8", newline="") as file:
        table = list(csv.reader(file))
    if any(cell.startswith("=") for row in table for cell in row):
        raise SystemExit(f"FAIL {path.name} holds a formula")
    return [[re.sub("^'=", "=", cell) for cell in row] for row in table]


def open_links(path: Path) -> nx.DiGraph:
    web: nx.DiGraph = nx.DiGraph()
    for prey, consumer, weight in rows(path)[1:]:
        web.add_node(consumer)
        if prey:
            web.add_edge(prey, consumer, weight=weight)
    return web


def open_cheddar(path: Path) -> nx.DiGraph:
    web = open_links(path / "trophic.links.csv")
    web.add_nodes_from(row[0] for row in rows(path / "nodes.csv")[1:])
    return web


def open_matrix(path: Path) -> nx.DiGraph:
    header, *body = rows(path)
    consumers = {
        row[0]: {name: {"weight": cell} for name, cell in zip(header[1:], row[1:]) if cell != "0"}
        for row in body
    }
    return nx.DiGraph(consumers)


def open_dot(path: Path) -> nx.DiGraph:
    """pydot leaves the quotes on values, and the backslashes in names."""
    web = nx.DiGraph(nx.nx_pydot.read_dot(path))
    for _, _, values in web.edges(data=True):
        values["weight"] = values["weight"].strip('"')
    return nx.relabel_nodes(web, lambda name: re.sub(r'\\"?', '"', name))


OPENERS: dict[str, Callable[[Path], nx.Graph]] = {
    "graphml": nx.read_graphml,
    "dot": open_dot,
    "links": open_links,
    "matrix": open_matrix,
    "cheddar": open_cheddar,
}


def differences(web: nx.Graph) -> list[str]:
    links = {(prey, consumer, float(it["weight"])) for prey, consumer, it in web.edges(data=True)}
    faults = {
        "the graph is undirected": not web.is_directed(),
        f"the species are {sorted(web)}": set(web) != SPECIES,
        f"the links are {sorted(links)}": links != LINKS,
    }
    return [fault for fault, found in faults.items() if found]


def written_faults(trophos: str, source: Path, kind: str) -> list[str]:
    """networkx must see the original in the file, and again once Trophos has read it back."""
    written = convert(
        trophos, source, source.with_name(kind), "--to", kind, "--predators", "second"
    )
    again = convert(trophos, written, source.with_name(f"{kind}-again.graphml"))
    return differences(OPENERS[kind](written)) + differences(nx.read_graphml(again))


def read_faults(trophos: str, source: Path) -> list[str]:
    written = convert(trophos, source, Path(f"{source}.graphml"), "--predators", "second")
    return differences(nx.read_graphml(written))


def main(trophos: str) -> int:
    tally = Tally()
    with tempfile.TemporaryDirectory() as folder:
        writers: dict[str, Callable[..., None]] = {
            "graphml": nx.write_graphml,
            "gml": nx.write_gml,
            "net": nx.write_pajek,
        }
        for extension, write in writers.items():
            source = Path(folder, f"networkx.{extension}")
            write(original(), source)
            tally.check(f"reads {extension}", read_faults, trophos, source)
        for kind in OPENERS:
            source = Path(folder, "networkx.graphml")
            tally.check(f"writes {kind}", written_faults, trophos, source, kind)
    return tally.finish()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
