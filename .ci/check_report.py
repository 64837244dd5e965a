"""Open reports in headless Chromium, and use them as a reader would.

    check_report.py TROPHOS

Needs playwright, and `chromium` on the PATH.
"""

import csv
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright
from tally import Tally

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
MARKUP = ["<script>", "</svg><img src=x onerror=alert(1)>", "\"'&amp;</title>"]
SHORT = ["--seed=1", "--set=speciations=300", "--set=max_steps=2000"]

Use = Callable[[Page, Path], list[str]]


def nodes(page: Page) -> Locator:
    return page.locator(".nodes circle:visible")


def unmet(expectations: dict[str, bool]) -> list[str]:
    return [f"not so: {claim}" for claim, holds in expectations.items() if not holds]


def evolution(page: Page, folder: Path) -> list[str]:
    """Each place of the slider shows the species of one snapshot, at either kind of height."""
    snapshots: dict[int, list[str]] = {}
    with (folder / "replicates/0000/snapshot_species.csv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table):
            snapshots.setdefault(int(row["speciation"]), []).append(row["species"])
    page.get_by_role("slider").press("Home")
    found = []
    for time, species in snapshots.items():
        labels = nodes(page).evaluate_all("all => all.map(it => it.getAttribute('aria-label'))")
        found += unmet(
            {
                f"the web at {time} is shown": [it.split("\n")[0] for it in labels] == species,
                f"{time} is named": page.locator("output").inner_text().endswith(f" {time:,}"),
            }
        )
        page.get_by_role("slider").press("ArrowRight")
    page.get_by_label("body size", exact=True).check()
    drawing = page.locator(".stage:visible").text_content() or ""
    return (
        found
        + hover(page, folder)
        + unmet(
            {
                "there are many snapshots": len(snapshots) > 10,
                "height is by body size": "Body size" in drawing,
            }
        )
    )


def hover(page: Page, _folder: Path) -> list[str]:
    details, node = page.get_by_role("tooltip"), nodes(page).last
    node.hover()
    shown = details.is_visible() and "trophic level: " in details.inner_text()
    lit = page.locator(".links .near").count()
    page.locator("h1").hover()
    return unmet(
        {
            "hovering shows details": shown,
            "hovering lights up links": lit > 0,
            "the details go again": details.is_hidden(),
        }
    )


def markup(page: Page, _folder: Path) -> list[str]:
    names = []
    for node in nodes(page).all():
        node.hover()
        names.append(page.get_by_role("tooltip").inner_text().split("\n")[0])
    return unmet(
        {
            "the names are shown as they are": sorted(names) == sorted(MARKUP),
            "they make no element": page.locator("script, img").count() == 1,
        }
    )


def policy(page: Page, _folder: Path) -> list[str]:
    """A script that is not the page's own does not run."""
    was_run = page.evaluate(
        """() => {
            const script = document.createElement("script");
            script.textContent = "window.wasRun = true";
            document.body.append(script);
            return window.wasRun === true;
        }"""
    )
    return unmet({"the script is refused": not was_run})


def figures(page: Page, _folder: Path) -> list[str]:
    return unmet({"there are figures": page.locator(".grid svg:visible").count() > 2})


def faults(browser: Browser, trophos: str, arguments: list[str], use: Use) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch, browser.new_page() as page:
        with Path(scratch, "<b>.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("predator", "prey"), MARKUP[:2], MARKUP[1:]])
        command = [trophos, *arguments, "--out=out"]
        subprocess.run(command, cwd=scratch, check=True, capture_output=True)
        report = Path(scratch, "out", "report.html")

        console: list[str] = []
        requests: list[str] = []
        page.on("console", lambda message: console.append(message.text))
        page.on("pageerror", lambda error: console.append(error.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        found = use(page, report.parent)
        overflowing = page.evaluate(
            """() => [...document.querySelectorAll("svg text")].filter((text) => {
                const [inner, outer] = [text, text.closest("svg")].map((it) => it.getBoundingClientRect());
                return inner.left < outer.left - 1 || inner.right > outer.right + 1;
            }).map((text) => `${text.textContent} is cut off`)"""
        )
        found += overflowing + unmet(
            {
                f"the page alone is loaded: {requests}": requests == [report.as_uri()],
                "it is under 10 MB": report.stat().st_size < 10_000_000,
            }
        )
        return found + [text for text in console if use is not policy]


CHECKS: dict[str, tuple[list[str], Use]] = {
    "the slider and the heights": (["run", "allometric", *SHORT], evolution),
    "a bio-energetic web": (["run", "bioenergetic", "--seed=1"], hover),
    "a sweep": (["run", "web", "--replicates=3", "--seed=1", "--set=sweep.species=[10,20]"], hover),
    "summaries alone": (
        ["run", "web", "--replicates=20", "--seed=1", "--set=summaries_only=true"],
        figures,
    ),
    "markup in a field web": (["report", "<b>.csv"], markup),
    "markup in a run": (["run", "web", "--seed=1", "--set=file=<b>.csv"], markup),
    "the content security policy": (["report", "<b>.csv"], policy),
}


def main(command: str) -> int:
    chromium = shutil.which("chromium")
    if chromium is None:
        sys.exit("chromium is not on the PATH")
    trophos, tally = str(Path(command).resolve()), Tally()
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=QUIET) as browser,
    ):
        for name, (arguments, use) in CHECKS.items():
            tally.check(name, faults, browser, trophos, arguments, use)
    return tally.finish()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else __doc__)
