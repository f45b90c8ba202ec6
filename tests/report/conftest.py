"""A campaign whose front is known by hand.

A house takes 10 kW of heat all year (87,600 kWh, exergy 17,520 kWh) from a boiler, for 4,380 EUR and 87,600 kWh of
CExC. Each kW of heat pump saves 8760 * (0.05 - 0.1 / 4) = 219 EUR, 8760 * (1 - 2 / 4) = 4,380 kWh and
8760 * (0.2 - 0.4 / 4) = 876 kg. With a period of one year and no interest, an investment is its own annuity:

    heat pump   investment   cost      CExC     CO2
    0           0            4,380     70,080   17.52
    2.5         750          4,582.5   59,130   15.33
    5           2,000        5,285     48,180   13.14
    7.5         3,750        6,487.5   37,230   10.95
    10          7,000        9,190     26,280    8.76

The shed costs 100 EUR and does nothing, so every design that has it is dominated.
"""

import shutil
import sqlite3
from contextlib import closing

import pytest

from exerfront.design import open_campaign, run
from support import study_of

HOUSE = {
    "name": "House",
    "economics": {"years": 1, "interest": 0},
    "buses": {
        "power": {"carrier": "electricity"},
        "gas": {"carrier": "gas"},
        "heat": {"carrier": "heat", "exergy": 0.2},
    },
    "components": {
        "rooms": {"type": "demand", "bus": "heat", "profile": 10},
        "grid": {"type": "import", "bus": "power", "price": 0.1, "cexc": 2, "co2": 0.4},
        "mains": {"type": "import", "bus": "gas", "price": 0.05, "co2": 0.2},
        "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 10},
        "pump": {
            "type": "converter",
            "inputs": {"power": 1},
            "outputs": {"heat": 4},
            "size": {"max": 10, "unit": 2.5},
            "investment": {"steps": [[2.5, 300], [5, 400], [7.5, 500], [10, 700]]},
        },
        "shed": {"type": "asset", "size": {"max": 1, "unit": 1}, "investment": 100},
    },
    "objectives": ["cost", "cexc", "co2"],
    "designs": {"boiler_only": {"sizes": {}}},
    "baseline": "boiler_only",
}


@pytest.fixture(scope="session")
def house():
    """The study above, with some sections or components replaced."""
    return lambda components=(), **changed: study_of(
        **HOUSE | {"components": HOUSE["components"] | dict(components)} | changed
    )


@pytest.fixture(scope="session")
def campaign(house, tmp_path_factory):
    found = run(house(), tmp_path_factory.mktemp("house"), workers=0, evaluations=120, population=16, optima=0)
    assert list(found.front["size.pump"]) == [0, 2.5, 5, 7.5, 10]
    return found


@pytest.fixture
def altered(campaign, tmp_path):
    """A copy of the campaign, after statements on its archive."""

    def alter(*statements):
        folder = shutil.copytree(campaign.folder, tmp_path / "altered")
        with closing(sqlite3.connect(folder / "archive.sqlite")) as archive, archive:
            for statement in statements:
                archive.execute(statement)
        return open_campaign(folder)

    return alter


@pytest.fixture
def visit(browser):
    """Opens a report. The test fails if the page asks for anything, or logs an error."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(90_000)
    faults, own = [], ["data:", "blob:"]
    page.on("request", lambda request: request.url.startswith(tuple(own)) or faults.append(request.url))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))

    def open_report(file, tab="summary", script=None, width=1366):
        page.set_viewport_size({"width": width, "height": 768})
        own.append(file.as_uri())
        if script:
            page.add_init_script(script)
        page.goto(f"{file.as_uri()}#{tab}")
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_report
    page.close()
    assert faults == []
