"""The examples of the manual run and give the figures that it states, and its links lead somewhere.

Each page runs in a folder of its own, with the files of docs/examples that it links to. A block with a title is added
to that file, `sh` blocks run line by line, and the `python` blocks run last, as one program. A figure in bold
must be among what the last example above it printed.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest

from support import ROOT, skip_for_want_of_pygmo

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = ROOT / "docs" / "examples"
TUTORIAL = ROOT / "docs" / "tutorials" / "first-study.md"
BLOCK = re.compile(r'^```(?P<language>\w*)(?: title="(?P<title>[^"]+)")?\n(?P<text>.*?)^```$', re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)]+))?\)")
FIGURE = re.compile(r"\*\*(?P<number>-?\d[\d,]*(?:\.\d+)?)(?: (?P<unit>[^*]+))?\*\*")
NUMBER = re.compile(r"(?<![\w.@])-?\d[\d,]*(?:\.\d+)?(?:e[+-]\d+)?")


def blocks(page):
    return list(BLOCK.finditer(page.read_text(encoding="utf-8")))


def examples(page):
    return [block for block in blocks(page) if block["language"] in ("sh", "python") and not block["title"]]


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def execute(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command, cwd=folder, env={**os.environ, "PATH": path}, capture_output=True, text=True, timeout=300
    )
    skip_for_want_of_pygmo(done.stderr)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def run_examples(page, folder):
    """What each example printed. The `python` blocks share their output."""
    for name, _ in LINK.findall(prose(page)):
        if (linked := (page.parent / name).resolve()).is_relative_to(EXAMPLES):
            shutil.copy(linked, folder)
    printed = {}
    program = []
    for block in blocks(page):
        if block["title"]:
            file = folder / block["title"]
            file.parent.mkdir(parents=True, exist_ok=True)
            with file.open("a", encoding="utf-8") as stream:
                stream.write(block["text"])
        elif block["language"] == "python":
            program.append(block)
        elif block["language"] == "sh":
            lines = filter(str.strip, block["text"].replace("\\\n", " ").splitlines())
            printed[block.start()] = "".join(execute(["sh", "-c", line], folder) for line in lines)
    if program:
        (folder / "example.py").write_text("\n".join(block["text"] for block in program), encoding="utf-8")
        output = execute([sys.executable, "example.py"], folder)
        printed.update({block.start(): output for block in program})
    return [printed[block.start()] for block in examples(page)]


def is_printed(figure, output):
    """Whether a number of the output rounds to the figure, on a line that has the figure's unit."""
    digits = figure["number"].replace(",", "")
    whole, _, decimals = digits.lstrip("-").partition(".")
    if decimals:
        last_digit = 10.0 ** -len(decimals)
    else:
        significant = max(len(whole.rstrip("0")), min(len(whole), 3))
        last_digit = 10.0 ** (len(whole) - significant)
    for line in output.splitlines():
        if figure["unit"] and figure["unit"] not in re.split(r"[\s/,()]+", line):
            continue
        for number in NUMBER.findall(line):
            if abs(float(number.replace(",", "")) - float(digits)) <= last_digit / 2:
                return True
    return False


def wrong_figures(page, outputs):
    wrong = []
    for figure in FIGURE.finditer(page.read_text(encoding="utf-8")):
        above = [output for block, output in zip(examples(page), outputs, strict=True) if block.end() < figure.start()]
        if not above or not is_printed(figure, above[-1]):
            wrong.append(figure.group())
    return wrong


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.stem)
def test_the_examples_run_and_give_the_stated_figures(page, tmp_path):
    outputs = run_examples(page, tmp_path)
    assert not wrong_figures(page, outputs), "\n".join(outputs)


def test_no_figure_is_marked_as_checked_on_a_page_without_examples():
    assert not [page.name for page in PAGES if not examples(page) and FIGURE.search(prose(page))]


@pytest.mark.parametrize(
    ("stated", "is_right"),
    [
        ("**63,000 EUR**", True),
        ("**62,970**", True),
        ("**10.0 t**", True),
        ("**10 kg**", False),
        ("**10 EUR**", False),
        ("**10.1 t**", False),
        ("**60,000 EUR**", False),
        ("**2**", False),
    ],
)
def test_a_figure_must_agree_in_its_digits_and_its_unit(stated, is_right):
    assert is_printed(FIGURE.fullmatch(stated), "cost  62,968  EUR/a\nco2  10.04  t/a") == is_right


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_relative_links_resolve(page):
    broken = []
    for name, anchor in LINK.findall(prose(page)):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert not broken


def test_the_readme_lists_every_page():
    readme, *manual = PAGES
    table = prose(readme).partition("## Documentation")[2]
    listed = {ROOT / name for name, _ in LINK.findall(table)}
    assert not set(manual) - listed


def test_the_notebook_gives_the_tutorials_figures(tmp_path, monkeypatch):
    folder = shutil.copytree(EXAMPLES / "school", tmp_path / "school")
    monkeypatch.setenv("PATH", os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    skip_for_want_of_pygmo()
    notebook = nbformat.read(folder / "school.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(folder), timeout=300)

    assert (folder / "paper.pdf").read_bytes().startswith(b"%PDF")
    front = pd.read_csv(folder / "campaign" / "front.csv")
    heat = pd.read_csv(folder / "heat.csv", comment="#")["heat [kWh]"].sum()
    # By hand: all heat from gas, all from pellets. The factors and efficiencies are the study's and the library's.
    assert front.loc[front["cost"].idxmin(), "co2"] == pytest.approx(heat / 0.9 * 0.24 / 1000)
    assert front["co2"].min() == pytest.approx(heat / 0.85 * 0.04 / 1000, rel=0.01)


def test_the_tutorial_shows_the_study_that_it_runs():
    shown = "".join(block["text"] for block in blocks(TUTORIAL) if block["language"] == "yaml")
    study = (EXAMPLES / "school" / "school.yaml").read_text(encoding="utf-8")
    assert shown.split() == re.sub(r"^#.*", "", study).split()
