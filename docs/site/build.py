"""Builds the manual as a site with search: `python docs/site/build.py FOLDER`. A broken link fails the build.

The pages are plain Markdown that reads well in the repository. They are copied in the same layout, so that their links
hold, and the navigation and the generated pages are added to the copy.
"""

import importlib
import re
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main
from study_keys import study_keys

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PACKAGES = ["study", "design", "dispatch", "kpis", "report", "interop"]
# Each part's title and its first pages. Its other pages follow by name, so a new one needs no entry.
PARTS = {
    "tutorials": ("Tutorials", ["first-study", "own-data"]),
    "how-to": ("How-to", ["install", "app", "campaigns", "front", "report", "optimise"]),
    "concepts": ("Concepts", ["glossary", "exergy", "formulation"]),
    "reference": ("Reference", ["format", "keys", "commands", "python", "api"]),
}
TITLED_BLOCK = re.compile(r'^```(\w+) title="([^"]+)"$', re.MULTILINE)


def api() -> str:
    lines = ["# The API", "", "Generated from the code. [Python](python.md) shows it in use."]
    for package in (f"exerfront.{name}" for name in PACKAGES):
        module = importlib.import_module(package)
        lines += ["", f"## {package}", "", "```{eval-rst}", f".. currentmodule:: {package}", ""]
        for name in sorted(module.__all__, key=str.lower):
            is_class = isinstance(getattr(module, name), type)
            lines += (
                [f".. autoclass:: {name}()", "   :members:", "   :undoc-members:"]
                if is_class
                else [f".. autofunction:: {name}"]
            )
            lines.append("")
        lines.append("```")
    return "\n".join(lines) + "\n"


def navigation(source: Path) -> str:
    sections = {}
    for folder, (title, first) in PARTS.items():
        names = sorted(page.stem for page in (source / "docs" / folder).glob("*.md"))
        ordered = dict.fromkeys([name for name in first if name in names] + names)
        sections[title] = [f"docs/{folder}/{name}" for name in ordered]
    sections["Project"] = ["CHANGELOG", "CONTRIBUTING"]
    return "".join(
        "\n".join(["", "```{toctree}", ":hidden:", f":caption: {title}", "", *pages, "```", ""])
        for title, pages in sections.items()
    )


def gather(source: Path) -> None:
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns(HERE.name))
    for name in ("CHANGELOG.md", "CONTRIBUTING.md", "CITATION.cff", "LICENSE", "environment.yml"):
        if (ROOT / name).exists():
            shutil.copy(ROOT / name, source)
    shutil.copy(ROOT / "README.md", source / "index.md")
    for page in source.rglob("*.md"):
        text = page.read_text(encoding="utf-8").replace("/README.md", "/index.md")
        text = text.replace("```csv", "```text")  # Pygments has no lexer for it
        page.write_text(TITLED_BLOCK.sub(r"```{code-block} \1\n:caption: \2\n", text), encoding="utf-8")
    (source / "docs/reference/api.md").write_text(api(), encoding="utf-8")
    (source / "docs/reference/keys.md").write_text(study_keys(), encoding="utf-8")
    with (source / "index.md").open("a", encoding="utf-8") as index:
        index.write(navigation(source))


def build(site: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "source"
        gather(source)
        return build_main(["--fail-on-warning", "--quiet", "-c", str(HERE), "-d", f"{folder}/cache", str(source), site])


if __name__ == "__main__":
    sys.exit(build(sys.argv[1]))
