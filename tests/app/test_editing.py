"""Forms, diagram, data and YAML in a real browser. `SITE` is in app_support.py."""

import re

from app_support import SITE, button, checked, field, save, tab
from playwright.sync_api import expect

from exerfront.study import load_study

OPEN = "#/study/site.yaml"


def price(page):
    return field(page, "components.grid.price").get_by_label("Price", exact=True)


def open_grid(page):
    page.click("[data-plant=grid]")
    return price(page)


def test_forms_and_yaml_stay_in_step_and_an_edit_changes_only_its_line(visit, server, site):
    page = visit(server, OPEN)
    button(page, "YAML").click()
    yaml = page.get_by_label("The study as YAML")
    open_grid(page).fill("0.25")
    edited = SITE.replace("price: 0.03", "price: 0.25")
    expect(yaml).to_have_value(edited)
    assert field(page, "components.grid.price").locator(".unit").inner_text() == "EUR/kWh"
    yaml.fill(edited.replace("0.25", "0.4"))
    expect(price(page)).to_have_value("0.4")
    button(page, "Undo").click()
    expect(price(page)).to_have_value("0.25")
    page.keyboard.press("Control+z")
    expect(yaml).to_have_value(SITE)
    page.keyboard.press("Control+Shift+z")
    expect(yaml).to_have_value(edited)
    save(page)
    assert site.read_bytes() == edited.encode()

    yaml.fill(edited + "oops: [")
    expect(page.locator(".yaml-findings")).to_contain_text("not valid YAML")
    page.get_by_text("The forms cannot read this text").wait_for()
    page.keyboard.press("Control+z")
    expect(price(page)).to_have_value("0.25")


def test_an_edit_says_which_other_entries_it_changes(visit, server, site):
    shared = SITE.replace("grid: {", "grid: &grid {").replace(
        "  panels:", "  spare: {<<: *grid, label: Spare}\n  panels:"
    )
    site.write_text(shared)
    page = visit(server, OPEN)
    open_grid(page).fill("0.25")
    notice = page.locator(".banners")
    expect(notice).to_contain_text(re.compile("have changed with it: Spare . Price"))
    button(page, "Undo").click()
    expect(notice).to_have_text("")

    tab(page, "Assumptions")
    tab(page, "Objectives")
    field(page, "baseline_scenario").get_by_role("combobox").select_option(label="dear")
    save(page)
    assert site.read_text() == shared + "baseline_scenario: dear\n"


def test_a_problem_shows_at_its_field_while_one_types(visit, server, site):
    page = visit(server, OPEN)
    page.click("[data-plant=panels]")
    lifetime = field(page, "components.panels.lifetime")
    lifetime.get_by_role("textbox").press_sequentially("-5")
    expect(lifetime.locator(".finding")).to_contain_text("but is -5")
    expect(page.locator("[data-plant=panels]")).to_have_class(re.compile("error"))
    tab(page, "Run")
    expect(button(page, "Save and start a run")).to_be_disabled()
    page.locator(".problem-list button").click()
    expect(lifetime.get_by_role("textbox")).to_be_focused()
    lifetime.get_by_role("textbox").fill("1,500")  # a thousand and a half, or one and a half
    expect(lifetime).to_contain_text("Enter a number")
    lifetime.get_by_role("textbox").fill("")
    assert checked(page) == "No problems"


def test_a_draft_survives_a_reload_and_a_changed_file_is_not_overwritten(visit, server, site):
    page = visit(server, OPEN)
    open_grid(page).fill("0.25")
    checked(page)
    page.reload()
    page.get_by_text("Your unsaved changes are back.").wait_for()
    expect(open_grid(page)).to_have_value("0.25")
    theirs = SITE.replace("name: Site", "name: Theirs")
    site.write_bytes(theirs.encode())
    button(page, "Save").click()
    button(page, "Save mine as a copy").click()
    page.wait_for_url("**/site-copy.yaml")
    assert site.read_text() == theirs
    assert (site.parent / "site-copy.yaml").read_text() == SITE.replace("price: 0.03", "price: 0.25")


def test_plant_comes_from_the_library_with_its_defaults_by_keyboard_alone(visit, server, site):
    page = visit(server, OPEN)
    button(page, "Add plant").press("Enter")
    expect(page.get_by_label("Search")).to_be_focused()
    page.keyboard.type("batt")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".inspector h2")).to_be_focused()
    expect(field(page, "components.battery.lifetime")).to_contain_text(re.compile(r"Library 2021: \d+ years"))
    largest = field(page, "components.battery.size.max").get_by_role("textbox")
    for _ in range(12):
        if not largest.evaluate("input => input === document.activeElement"):
            page.keyboard.press("Tab")
    page.keyboard.type("40")
    assert checked(page) == "No problems"
    page.keyboard.press("Escape")
    expect(page.locator("[data-plant=battery]")).to_be_focused()
    expect(page.locator("[data-plant=battery]")).to_contain_text("up to 40 kWh")
    page.keyboard.press("Control+s")
    button(page, "Saved").wait_for()
    assert site.read_text() == SITE.replace("2000}\n", "2000}\n  battery: {type: battery, size: {max: 40}}\n")
    page.click("[data-plant=battery]")
    button(page, "Remove").click()
    save(page)
    assert site.read_text() == SITE


def test_a_value_is_a_series_a_curve_or_by_year_and_the_rest_has_forms_too(visit, server, site):
    page = visit(server, f"{OPEN}/settings/periods")
    button(page, "Set up").click()
    for position, year in enumerate(("2026", "2030", "2040")):
        field(page, f"pathway.periods.{position}").get_by_role("textbox").fill(year)
    tab(page, "Prices")
    page.get_by_label("Form of Price").select_option(label="By year")
    field(page, "components.grid.price.by_year.2040").get_by_role("textbox").fill("0.06")
    page.get_by_label("Form of CO₂ factor").select_option(label="Series")
    page.get_by_label("Interest").fill("3.5")
    tab(page, "Objectives")
    page.get_by_role("checkbox", name="Self-sufficiency").check()
    tab(page, "Rules")
    field(page, "resources").get_by_label("Name").fill("roof")
    page.keyboard.press("Enter")
    field(page, "resources.roof.max").get_by_role("textbox").fill("50")
    button(field(page, "resources.roof.used_by"), "Add").click()
    field(page, "resources.roof.used_by.0").get_by_role("combobox").select_option(label="Panels")
    tab(page, "Scenarios")
    field(page, "scenarios").get_by_label("Name").fill("cheap")
    page.keyboard.press("Enter")
    field(page, "scenarios.cheap").get_by_label("Add …").select_option(label="Panels › Investment")  # noqa: RUF001
    field(page, "scenarios.cheap.components.panels.investment").get_by_role("textbox").fill("-20")
    tab(page, "System")
    page.click("[data-plant=panels]")
    page.get_by_label("Form of Investment").select_option(label="Curve: table")
    save(page)
    text = site.read_text()
    for line in (
        "price: {by_year: {2026: 0.03, 2040: 0.06}}, co2: load}  # the tariff",
        "investment: {table: [[1, 2000]]}}",
        "objectives: [cost, co2, self_sufficiency]",
        "  cheap: {components.panels.investment: -20%}",
        "pathway: {periods: [2026, 2030, 2040]}",
        "economics: {interest: 0.035}",
        "  roof: {max: 50, used_by: [panels]}",
    ):
        assert line in text


def test_a_dropped_file_is_shown_asked_about_drawn_and_used(visit, server, site):
    rows = "time;north [kW];south [kW]\n01.06.2021 00:00;1;10\n01.06.2021 06:00;2;\n01.06.2021 12:00;3;30\n"
    page = visit(server, f"{OPEN}/data")
    files = page.evaluate_handle(
        "text => { const files = new DataTransfer(); files.items.add(new File([text], 'Meter.csv')); return files; }",
        rows + "01.06.2021 18:00;4;40\n",
    )
    page.locator(".drop-zone").dispatch_event("drop", {"dataTransfer": files})
    expect(page.locator(".rows tbody tr").nth(2)).to_contain_text("01.06.2021 12:00")
    button(page.locator(".question"), "south [kW]").click()
    button(page.locator(".question"), "By a straight line").click()
    # The gap is filled with 20 kW, so the four steps of 6 h hold 600 kWh.
    expect(page.locator(".facts dd")).to_have_text(["600 kWh", "40 kW", "25 kW", "10 kW", "1"])
    expect(page.locator(".chart .gap")).to_have_count(1)
    expect(page.locator(".understood")).to_contain_text("6h steps")
    page.get_by_label("Use it for …").select_option(label="Use › Load")  # noqa: RUF001
    save(page)
    study = load_study(site)
    assert list(study.arrays[study.spec.components["use"].profile]) == [10, 20, 30, 40]


def test_a_bus_that_cannot_be_supplied_is_marked_in_the_diagram(visit, server, site):
    page = visit(server, OPEN)
    page.click("[data-plant=grid]")
    page.get_by_label("Highest power", exact=True).fill("4")
    expect(page.locator("[data-bus=power]")).to_have_class(re.compile("error"))
    expect(page.locator(".canvas .notice")).to_contain_text("the bus 'power' is 6 kW short")


def test_the_pages_speak_german_and_read_its_numbers(visit, server, site):
    page = visit(server, OPEN, locale="de-AT")
    page.click("[data-plant=grid]")
    expect(page.get_by_label("Preis", exact=True)).to_have_value("0,03")
    page.get_by_label("Preis", exact=True).fill("1.234,5")
    button(page, "Speichern").click()
    button(page, "Gespeichert").wait_for()
    assert "price: 1234.5," in site.read_text()
    button(page, "English").click()
    expect(price(page)).to_have_value("1234.5")


def test_quarter_is_copied_and_edited_place_by_place(visit, server, folder):
    page = visit(server)
    page.click("[data-example=quarter]")
    expect(page.locator(".places button")).to_have_count(58)
    page.click("[data-place=houses_1]")
    page.click("[data-plant='houses_1.heat_pump']")
    investment = field(page, "places.houses_1.components.heat_pump.investment")
    expect(investment).to_contain_text("From heat_pump: 1,100 EUR/kW")
    investment.get_by_role("textbox").fill("900")
    save(page)
    plants = load_study(folder / "quarter").plants
    assert {name for name, plant in plants.items() if plant.investment == 900} == {"houses_1.heat_pump"}


def test_a_page_says_so_when_its_server_has_gone(visit, serving, site):
    with serving(site.parent) as server:
        page = visit(server, OPEN)
        entry = open_grid(page)
    entry.fill("1")
    expect(page.get_by_role("alert")).to_contain_text("The app does not answer")
    expect(entry).to_have_value("1")
    expect(button(page, "Save")).to_be_visible()


def test_a_study_of_the_wrong_shape_leaves_no_page_dead(visit, server, site):
    odd = "components: 5\nbuses: [a]\nseries: {a: 1}\nobjectives: {a: b}\npathway: x\nname: [1]\n"
    site.write_text(re.sub(r"(?m)^(components|buses|series|objectives|name):.*\n(  .*\n)*", "", SITE) + odd)
    page = visit(server, OPEN)
    assert re.fullmatch(r"\d+ problems?", checked(page))
    for name in ("Data", "Assumptions", "Prices", "Periods", "Objectives", "Run"):
        tab(page, name)
        expect(page.get_by_role("link", name=name, exact=True)).to_have_attribute("aria-current", "page")


def test_the_ambient_temperature_is_shown_in_degrees(client, site):
    text = SITE.replace("series:\n", "ambient_temperature: air\nseries:\n  air: [5, 8, 15, 9]\n")
    client.call("check", study="site.yaml", text=text)
    assert client.call("series", study="site.yaml", name="air").json["unit"] == "°C"
