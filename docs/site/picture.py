"""Takes the README's picture from the report of `make run`: `python docs/site/picture.py [REPORT [PICTURE]]`."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


def take(
    report: str | Path = ROOT / "runs/campaigns/district/report.html",
    picture: str | Path = ROOT / "docs/images/report.png",
) -> None:
    if not Path(report).exists():
        sys.exit(f"{report} does not exist. `make run` writes it.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-browser")
        )
        page = browser.new_page(viewport={"width": 1366, "height": 900})
        page.goto(f"{Path(report).resolve().as_uri()}#summary")
        page.wait_for_selector("[data-drawn=true]:visible", timeout=120_000)
        page.wait_for_timeout(3000)  # the other charts follow the first
        page.screenshot(path=picture)


if __name__ == "__main__":
    take(*sys.argv[1:])
