"""All tests share one browser. Without pygmo, a test is skipped at the moment that it starts a campaign."""

import shutil

import pytest

from exerfront.design.search import moead
from support import HAS_PYGMO, skip_for_want_of_pygmo

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
NO_GPU = ["--enable-unsafe-swiftshader", "--disable-gpu-compositing", "--disable-gpu-rasterization"]

if not HAS_PYGMO:
    moead.load_pygmo = skip_for_want_of_pygmo


@pytest.fixture(scope="session")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("the pages are tested in Chromium, and there is no chromium on PATH")
    driver = pytest.importorskip("playwright.sync_api", reason="the pages are tested through playwright")
    with driver.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=[*QUIET, *NO_GPU])
        yield chromium
        chromium.close()
