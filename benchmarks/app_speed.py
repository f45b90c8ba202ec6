"""How quick the app is in a browser: the check of an edit, and the way from an empty folder to a saved paper.

    python benchmarks/app_speed.py edits|meter|network
    python benchmarks/app_speed.py district --picture docs/images/app.png

It needs the extra `test`, and chromium on PATH. The meter's year of quarter hours is synthetic.
"""

import argparse
import shutil
import statistics
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Locator, Page, sync_playwright

from exerfront.app.web.server import Server

PATIENCE = 1_200_000
EDITS = 9


def button(holder: Page | Locator, name: str) -> Locator:
    return holder.get_by_role("button", name=name, exact=True)


def wait_for_check(page: Page) -> None:
    page.wait_for_selector(".status[aria-busy=false]")


def edits(page: Page, folder: Path) -> None:
    """From a keystroke to the end of its check. The server's own share is its processor time."""
    for name in ("quarter", "district"):
        page.get_by_role("link", name="All studies").click()
        page.click(f"[data-example={name}]")
        page.click("[data-plant=gas_grid]")
        wait_for_check(page)
        seconds, processor_seconds = [], []
        for number in range(EDITS):
            started, processor = time.perf_counter(), time.process_time()
            page.get_by_label("Price", exact=True).fill(f"0.07{number + 1}")
            wait_for_check(page)
            seconds.append(time.perf_counter() - started)
            processor_seconds.append(time.process_time() - processor)
        wall, server = statistics.median(seconds), statistics.median(processor_seconds)
        print(f"{name}: an edit is checked in {wall:.2f} s, with {server:.2f} s of the server's processor time")


def district(page: Page, folder: Path) -> None:
    started = time.perf_counter()
    page.click("[data-example=district]")
    page.click("[data-plant=heat_pump]")
    wait_for_check(page)
    print(f"district is copied, checked and drawn in {time.perf_counter() - started:.1f} s")


def meter(page: Page, folder: Path) -> None:
    stamps = pd.date_range("2023-01-01 00:15", "2024-01-01", freq="15min", tz="Europe/Berlin").to_series()
    at_work = stamps.dt.hour.between(6, 17) & (stamps.dt.dayofweek < 5)
    power = 22 + 60 * at_work + np.random.default_rng(1).normal(0, 4, len(stamps))
    table = pd.DataFrame({"Time": stamps.dt.tz_localize(None), "Energy (kWh)": (power / 4).round(2)})
    table.to_excel(folder / "meter.xlsx", index=False)
    started = time.perf_counter()
    page.get_by_role("link", name="New study").click()
    page.locator("input[type=file]").set_input_files(folder / "meter.xlsx")
    button(page.locator(".question"), "The end").click()
    button(page.locator(".question"), "kWh").click()
    to_paper(page, started)
    try_values(page, "Battery", ("50", "100", "150"))


def network(page: Page, folder: Path) -> None:
    started = time.perf_counter()
    page.get_by_role("link", name="New study").click()
    page.get_by_role("button", name="Heat network").click()
    to_paper(page, started)
    try_values(page, "Gas grid", ("0.08", "0.09", "0.1"))


def to_paper(page: Page, started: float) -> None:
    button(page, "Create the study").click()
    wait_for_check(page)
    page.get_by_role("link", name="Run", exact=True).click()
    button(page, "Start a run").click()
    print(f"The run starts after {time.perf_counter() - started:.0f} s")
    if page.locator("[data-state=finished], [data-state=failed]").get_attribute("data-state") == "failed":
        raise SystemExit(page.get_by_role("alert").inner_text())
    page.get_by_role("link", name="See the results").click()
    with page.expect_download():
        button(page, "Paper (PDF)").click()
    print(f"The paper is saved after {time.perf_counter() - started:.0f} s")


def try_values(page: Page, label: str, values: tuple[str, ...]) -> None:
    button(page, "Change a design").click()
    for value in values:
        page.get_by_label(label, exact=True).fill(value)
        started = time.perf_counter()
        page.wait_for_selector(".outcome [aria-busy=true]")
        page.wait_for_selector(".outcome [aria-busy=false]")
        print(f"{label} {value}: the year's figures after {time.perf_counter() - started:.1f} s")


def main() -> None:
    journeys = {journey.__name__: journey for journey in (edits, district, meter, network)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("journey", choices=journeys)
    parser.add_argument("--picture", type=Path, help="Save the last screen.")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(scratch, "empty")
        folder.mkdir()
        server = Server(folder, port=0)
        serving = threading.Thread(target=server.run)
        serving.start()
        try:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
            )
            page = browser.new_page(viewport={"width": 1440, "height": 860}, locale="en-GB", reduced_motion="reduce")
            page.set_default_timeout(PATIENCE)
            page.goto(server.address)
            journeys[arguments.journey](page, Path(scratch))
            if arguments.picture:
                page.screenshot(path=arguments.picture)
        finally:
            server.stop()
            serving.join()


if __name__ == "__main__":
    main()
