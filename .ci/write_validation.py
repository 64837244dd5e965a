"""Write the tables of docs/validation.md from the comparisons in docs/validation/.

    write_validation.py [--check]

A table stands between `<!-- NAME -->` and `<!-- end -->`, where NAME is `counts` or a reproduction.
With --check nothing is written, and the exit status is 1 if the page is out of date.
"""

import csv
import re
import sys
from collections.abc import Iterable
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs" / "validation.md"
BLOCK = re.compile(r"^<!-- (\S+) -->\n.*?^<!-- end -->$", re.MULTILINE | re.DOTALL)
VERDICTS = ["agrees", "differs", "undecided"]

Row = dict[str, str]


def number(cell: str) -> str:
    if not cell:
        return "–"
    value = float(cell)
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}").replace("-", "−")


def published(row: Row) -> str:
    low, high = row["target_low"], row["target_high"]
    if row["rule"] == "limit":
        return f"≤ {number(high)}"
    if row["published"] or not (low or high):
        spread = f" ± {number(row['published_sd'])}" if row["published_sd"] else ""
        return number(row["published"]) + spread
    if low and high:
        return f"{number(low)} to {number(high)}"
    return f"> {number(low)}" if low else f"< {number(high)}"


def ours(row: Row) -> str:
    error = f" ({number(row['standard_error'])})" if row["standard_error"] else ""
    return number(row["ours"]) + error


def verdict(row: Row) -> str:
    if row["reading"]:
        return f"*{row['verdict']} {row['reading']}*"
    if row["verdict"] != "differs":
        return row["verdict"]
    cause = "cause unknown" if row["cause"] == "unknown" else f"but not {row['cause']}"
    return f"**differs**, {cause}"


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |\n" for cells in [header, *rows]]
    return lines[0] + "|---" * len(header) + "|\n" + "".join(lines[1:])


def values(rows: list[Row]) -> str:
    header = ["Case", "Quantity", "Published", "Ours", "Verdict"]
    cells = (
        [row["case"], row["quantity"].replace("_", " "), published(row), ours(row), verdict(row)]
        for row in rows
    )
    return table(header, cells)


def counts(comparisons: dict[str, list[Row]]) -> str:
    def line(name: str) -> list[str]:
        stated = [row for row in comparisons[name] if not row["reading"]]
        tally = [sum(row["verdict"] == it for row in stated) for it in VERDICTS]
        unknown = sum(row["cause"] == "unknown" for row in stated)
        design = "reduced" if stated[0]["reduced"] == "1" else "full"
        return [f"[`{name}`](validation/{name}.csv)", design, *map(str, [*tally, unknown])]

    header = ["Reproduction", "Design", "Agree", "Differ", "Undecided", "Unknown causes"]
    return table(header, map(line, comparisons))


def main(*flags: str) -> int | str:
    if flags not in [(), ("--check",)]:
        return str(__doc__)
    comparisons = {}
    for path in sorted(PAGE.with_suffix("").glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            comparisons[path.stem] = list(csv.DictReader(file))
    tables = {name: values(rows) for name, rows in comparisons.items()}
    tables["counts"] = counts(comparisons)
    page = PAGE.read_text(encoding="utf-8")
    if unmatched := set(BLOCK.findall(page)) ^ set(tables):
        return f"{', '.join(sorted(unmatched))}: each needs both a file and a place on the page"
    written = BLOCK.sub(lambda it: f"<!-- {it[1]} -->\n\n{tables[it[1]]}\n<!-- end -->", page)
    if flags:
        return 0 if written == page else f"{PAGE.name} is out of date: run {Path(__file__).name}"
    PAGE.write_text(written, encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
