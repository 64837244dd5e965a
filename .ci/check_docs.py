"""Run every shell command and study file in the README, the docs and the examples.

    check_docs.py TROPHOS

The `sh` and `toml` blocks of a page run in order in one scratch folder, with each run cut short.
A `toml` block is saved there as `study.toml`. Commands that cannot run here are fenced as `text`.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tally import Tally

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^```(sh|toml)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

# Takes the place of the command. Only Webworld studies have the keys that shorten a run.
SHORTENER = r"""
trophos() {
    local arguments=() short=(--set replicates=2) errors
    while (($#)); do
        case $1 in
            --replicates) arguments+=("$1" 2); shift ;;
            speciations=0) arguments+=("$1") ;;
            speciations=*) [[ ${arguments[0]} == resume ]] && arguments+=(speciations=50) \
                || arguments+=(speciations=30) ;;
            *) arguments+=("$1") ;;
        esac
        shift
    done
    [[ ${arguments[0]} == run || ${arguments[0]} == reproduce && -n ${arguments[1]} ]] \
        || { "$TROPHOS" "${arguments[@]}"; return; }
    local webworld=(--set speciations=30 --set mainland_speciations=100 --set max_steps=500)
    errors=$("$TROPHOS" "${arguments[@]:0:2}" "${short[@]}" "${webworld[@]}" \
        "${arguments[@]:2}" 2>&1) && return
    [[ $errors == *"belongs to webworld studies"* ]] || { echo "$errors" >&2; return 1; }
    "$TROPHOS" "${arguments[@]}" "${short[@]}"
}
"""


def run_blocks(trophos: str, blocks: list[tuple[str, str]]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(ROOT / "examples", Path(scratch, "examples"))
        for language, text in blocks:
            if language == "toml":
                Path(scratch, "study.toml").write_text(text, encoding="utf-8")
            done = subprocess.run(
                [
                    "bash",
                    "-ec",
                    SHORTENER + (text if language == "sh" else "trophos run study.toml"),
                ],
                cwd=scratch,
                env=os.environ | {"TROPHOS": trophos},
                capture_output=True,
                text=True,
                check=False,
            )
            if done.returncode:
                return [f"{text}gave status {done.returncode}: {done.stderr}"]
    return []


def broken_links(page: Path) -> list[str]:
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    return [f"{link} does not exist" for link in links if not (page.parent / link).exists()]


def page_faults(trophos: str, page: Path) -> list[str]:
    return broken_links(page) + run_blocks(trophos, BLOCK.findall(page.read_text(encoding="utf-8")))


def main(command: str) -> int:
    trophos, tally = str(Path(command).resolve()), Tally()
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        tally.check(page.name, page_faults, trophos, page)
    for study in sorted((ROOT / "examples").glob("*.toml")):
        tally.check(study.name, run_blocks, trophos, [("sh", f"trophos run examples/{study.name}")])
    return tally.finish()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else __doc__)
