"""The manual's example runs as it is printed, and its links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def block(name, language):
    return re.search(rf"```{language}\n(.*?)```", PAGES[ROOT / "docs" / name], re.DOTALL)[1]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", PAGES[page], re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_python_example_prints_what_the_page_says_without_django(tmp_path):
    (tmp_path / "round.json").write_text(block("formats.md", "json"), encoding="utf-8")
    program = block("python.md", "python") + "import sys; assert 'django' not in sys.modules"
    command = [sys.executable, "-W", "error::DeprecationWarning:__main__", "-c", program]
    printed = subprocess.check_output(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}, text=True
    )
    assert printed == block("python.md", "text")


def test_every_link_leads_to_a_file_and_its_heading():
    broken = []
    for page, text in PAGES.items():
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / path).resolve() if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert [
        page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in PAGES[ROOT / "README.md"]
    ] == []
