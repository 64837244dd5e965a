import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def snippets(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


PAGES = [page for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]) if snippets(page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_snippets_run_in_order(page):
    # As in a notebook, where there is no script for new processes to import.
    line = [sys.executable, "-W", "error::UserWarning", "-c", "\n".join(snippets(page))]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_every_public_name_is_on_the_page():
    import trophos

    page = (ROOT / "docs/python.md").read_text("utf-8")
    classes = (trophos.FoodWeb, trophos.Run, trophos.Webworld, trophos.Trajectory)
    names = [*trophos.__all__, *(name for kind in classes for name in vars(kind))]
    assert [name for name in names if name[0] != "_" and name not in page] == []
