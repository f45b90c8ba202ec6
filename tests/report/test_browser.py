"""The page in Chromium, used as a reader uses it. conftest.py works out the designs."""

import csv
import io
from collections import Counter

import pytest
from pypdf import PdfReader

from exerfront.design import evaluate, run
from exerfront.report import write_report

# WebGL in software is slow, so tests that do not need it go without.
NO_WEBGL = """
const original = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : original.call(this, kind, ...rest);
};"""
MARKUP = '=1+1<img src="x" onerror="alert(1)"></script><b>&'


@pytest.fixture(scope="module")
def report(campaign, tmp_path_factory):
    return write_report(campaign, tmp_path_factory.mktemp("page") / "report.html")


def drawn(page, selector):
    page.locator(selector).scroll_into_view_if_needed()
    page.wait_for_selector(f"{selector}[data-drawn=true]")
    return page.locator(selector)


def draw_all(page):
    for box in page.locator("[data-drawn]:visible").all():
        box.scroll_into_view_if_needed()
        page.wait_for_function("box => box.dataset.drawn === 'true'", arg=box.element_handle())


def cells(page, rows):
    return page.locator(rows).evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")


def column(page, heading):
    headings = page.locator("#ranking thead th").evaluate_all("all => all.map(th => th.firstChild?.firstChild.data)")
    return [row[headings.index(heading)] for row in cells(page, "#ranking tbody tr")]


def chosen(page, view, axis="x"):
    """The values of the coloured points in a view's first panel, by the name of their group."""
    script = "box => box.data.filter(t => t.meta === 'chosen' && (t.xaxis ?? 'x') === 'x').map(t => [t.name, t.AXIS])"
    return dict(drawn(page, f"#view-{view}").evaluate(script.replace("AXIS", axis)))


def pixel(page, x, y):
    """Where a cost and a CExC lie on the screen, in the 2D view."""
    script = """(box, [x, y]) => {
        const [area, { xaxis, yaxis }] = [box.querySelector('.nsewdrag').getBoundingClientRect(), box.layout];
        const share = (value, [low, high]) => (value - low) / (high - low);
        return [area.left + area.width * share(x, xaxis.range), area.bottom - area.height * share(y, yaxis.range)];
    }"""
    return drawn(page, "#view-front").evaluate(script, [x, y])


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def test_the_first_screen_answers(visit, report):
    page = visit(report)
    cards = [card.locator("h3 a, dd").all_inner_texts() for card in page.locator(".answer").all()]
    assert cards == [
        ["Option A", "0 EUR", "4,380 EUR"],
        ["Option B", "2,000 EUR", "5,285 EUR", "905 EUR"],
        ["Option D", "7,000 EUR", "9,190 EUR", "4,810 EUR"],
    ]
    for part in [*page.locator(".answer").all(), page.locator("[data-figure=choice]")]:
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 768
    cost = ["Yearly cost EUR/a", "4,380", "4,380", "5,285 +21 %", "6,488 +48 %", "9,190 +110 %"]
    assert cells(page, "[data-table=results] tbody tr")[1] == cost

    drawn(page, "[data-figure=choice]").locator(".point").nth(9).click(force=True)  # after 5 dots, the fifth option
    page.wait_for_selector("article:visible .design-title:has-text('Option D: Lowest CExC · Lowest CO₂')")
    assert "ambient heat  65.7" in drawn(page, "article:visible [data-figure=sankey]").text_content()


def test_any_design_opens(visit, report, campaign):
    page = visit(report, "explore", NO_WEBGL)
    number = campaign.front.index[1]  # 2.5 kW, which is no option
    page.click(f"#ranking a:text-is('{number}')")
    page.wait_for_selector(f"article:visible .design-title:text('Design {number}')")
    assert page.locator("article:visible dd").all_inner_texts()[:2] == ["4,582 EUR/a", "59.1 MWh/a"]
    weeks = drawn(page, "article:visible [data-figure='dispatch.heat']").evaluate("box => box.data")
    assert {trace["name"]: trace["y"][0] for trace in weeks} == {"rooms": -10, "boiler": 7.5, "pump": 2.5}
    assert drawn(page, "article:visible [data-figure=cash_flow]").evaluate("box => box.data[0].y[0]") == -750

    page.select_option("#any-design", str(campaign.front.index[4]))
    page.wait_for_selector("article:visible .design-title:has-text('Option D')")
    dominated = campaign.designs.query("status == 'feasible' and `size.shed` == 1 and `size.pump` == 0").index[0]
    page.evaluate(f"location.hash = '#designs/{dominated}'")
    page.wait_for_selector(f"article:visible code:text('--design {dominated}')")
    assert "4,480 EUR/a" in page.inner_text("article:visible")


def test_a_filter_keeps_the_selection_and_the_design_whose_figure_it_is(visit, report):
    page = visit(report, "explore", NO_WEBGL)
    page.locator("#ranking tbody input").nth(1).check()
    page.locator("[name='max.cost']").press_sequentially("5")
    assert page.inner_text("#selected-count") == "1 selected, 1 of them filtered out"
    page.locator("[name='max.cost']").press_sequentially(",285")
    assert page.inner_text("#selected-count") == "1 selected" and page.locator("#ranking .selected").count() == 1
    # 4,582.5 is displayed as 4,582, and 48.18 as 48.2.
    page.fill("[name='max.cost']", "4,582")
    assert sorted(column(page, "Cost")) == ["4,380", "4,582"]
    page.click("#clear-filters")
    page.fill("[name='min.cexc']", "48.2")
    assert sorted(column(page, "CExC")) == ["48.2", "59.1", "70.1"]
    page.fill("[name='min.cexc']", "much")
    assert page.get_attribute("[name='min.cexc']", "aria-invalid") == "true"


def test_choices_outlast_a_reload(visit, report):
    page = visit(report, "explore", NO_WEBGL)
    page.fill("[name='max.investment']", "5000")
    page.fill("[name='weight.cost']", "100")
    page.select_option("#colouring", "heat_source")
    page.select_option("#front-y", "co2")
    page.click("#ranking th >> text=CExC")
    page.locator("#ranking tbody input").first.check()
    before = cells(page, "#ranking tbody tr")
    assert len(before) == 4
    page.click("header >> text=Summary")
    page.wait_for_url("**/*#summary?*")
    page.reload()
    page.wait_for_selector("body[data-ready]")
    page.click("header >> text=Explore")
    assert cells(page, "#ranking tbody tr") == before
    assert page.input_value("[name='max.investment']") == "5000"
    assert chosen(page, "front", "y") == {"Heat from pump": pytest.approx([10.95])}


def test_weights_rank_by_topsis(visit, report):
    page = visit(report, "explore", NO_WEBGL)
    # With 7.5 kW, the achievements are 1 - 2107.5 / 4810 = 0.5619, 0.75 and 0.75. The distances are then
    # hypot(0.4381, 0.25, 0.25) = 0.5630 to the best and hypot(0.5619, 0.75, 0.75) = 1.2003 to the worst.
    assert column(page, "pump") == ["7.5", "5", "10", "2.5", "0"]
    assert column(page, "Score") == ["0.681", "0.595", "0.586", "0.490", "0.414"]
    page.fill("[name='weight.co2']", "0")
    page.fill("[name='weight.cost']", "100")
    assert page.locator(".weight output").all_inner_texts() == ["67 %", "33 %", "0 %"]
    # With 5 kW: hypot(2 * 0.8119, 0.5) = 1.6989 from the worst, and hypot(2 * 0.1881, 0.5) = 0.6258 from the best.
    assert column(page, "pump") == ["5", "2.5", "0", "7.5", "10"]
    assert column(page, "Score") == ["0.731", "0.719", "0.667", "0.597", "0.333"]
    page.click("#ranking th >> text=Cost")
    assert column(page, "Cost") == ["4,380", "4,582", "5,285", "6,488", "9,190"]
    page.click("#ranking th >> text=Cost")
    assert column(page, "Rank") == ["5", "4", "1", "2", "3"]


def test_filters_colours_and_export(visit, report, campaign):
    page = visit(report, "explore", NO_WEBGL)
    page.select_option("#colouring", "heat_source")
    by_source = chosen(page, "front")
    assert by_source["Heat from pump"][-2:] == pytest.approx([6487.5, 9190])
    assert by_source["Heat from boiler"][:2] == pytest.approx([4380, 4582.5])

    page.fill("[name='max.cexc']", "60")
    assert page.inner_text("#count") == "4 of 5 designs pass the filters"
    faded = drawn(page, "#view-front").evaluate("box => box.data.find(t => t.meta === 'faded')")
    assert (faded["x"], faded["marker"]["symbol"]) == (pytest.approx([4380]), "x-thin")
    page.fill("[name='max.investment']", "5000")
    assert page.inner_text("#count") == "3 of 5 designs pass the filters"
    page.click("text=Filters on sizes")
    page.fill("[name='max.size.pump']", "5")
    assert sorted(column(page, "Cost")) == ["4,582", "5,285"]
    with page.expect_download() as download:
        page.click("#export")
    with open(download.value.path(), encoding="utf-8-sig") as file:
        shown = [
            (row["Investment (EUR)"], float(row["CExC (MWh/a)"]), row["pump (kW)"]) for row in csv.DictReader(file)
        ]
    assert sorted(shown) == [("2000", pytest.approx(48.18), "5"), ("750", pytest.approx(59.13), "2.5")]
    with page.expect_download() as download:
        page.click("#export-raw")
    with open(download.value.path(), encoding="utf-8-sig") as file:
        exported = {int(row["id"]): row for row in csv.DictReader(file)}
    expected = campaign.front.iloc[1:3].drop(columns="gap")
    assert {n: {key: float(row[key]) for key in expected} for n, row in exported.items()} == expected.to_dict("index")

    page.fill("[name='max.cost']", "1")
    assert page.is_visible("#nothing") and page.is_disabled("#export")
    assert chosen(page, "front") == {}
    page.click("#clear-filters")
    page.select_option("#scope", "all")
    assert page.inner_text("#count") == f"{(campaign.designs['status'] == 'feasible').sum()} designs"


def test_a_selection_shows_in_every_view(visit, report):
    page = visit(report, "explore")
    drag(page, pixel(page, 4500, 65), pixel(page, 7000, 33))
    page.wait_for_selector("#selected-count:text('3 selected')")
    assert page.locator("#ranking .selected").count() == 3
    for view in ("front", "matrix", "space"):
        assert chosen(page, view)[""] == pytest.approx([4582.5, 5285, 6487.5])
    assert chosen(page, "sizes")[""] == [2.5, 5, 7.5]
    # (a - 0.5 * (b + c)) / (a + b + c), as the anchors of CExC and CO2 lie at -0.5
    assert chosen(page, "radviz", "y")[""] == pytest.approx([0.486, 0.172, -0.091])
    lines = drawn(page, "#view-parallel").evaluate("box => box.data[0].line.color")
    assert sum(shade >= 0 for shade in lines) == 3
    # Deviations of -2.5, 0, 2.5 and -869.17, -166.67, 1035.83: 4762.5 / sqrt(12.5 * 1856179) = 0.989
    drawn(page, "#view-correlations")
    assert cells(page, "#view-correlations tbody tr")[0][:3] == ["pump", "0.99", "\N{MINUS SIGN}1.00"]

    page.click("#clear-selection")
    page.locator("#ranking tbody input").nth(3).check()
    assert chosen(page, "front")[""] == pytest.approx([4582.5])
    page.mouse.click(*pixel(page, 9190, 26.28))
    page.wait_for_selector("#ranking .selected:has-text('9,190')")


def test_brushing_a_parallel_axis_selects(visit, report):
    page = visit(report, "explore")
    axis = drawn(page, "#view-parallel").locator(".axis-brush .background").first.bounding_box()
    across = axis["x"] + axis["width"] / 2
    drag(page, *((across, axis["y"] + share * axis["height"]) for share in (0.4, 0.89)))  # from 7,300 to 4,900 EUR
    page.wait_for_selector("#selected-count:text('2 selected')")
    assert drawn(page, "#view-parallel").evaluate("box => box.data[0].dimensions[0].constraintrange.length") == 2
    assert chosen(page, "front")[""] == pytest.approx([5285, 6487.5])


def test_screened_designs_are_hollow_and_webgl_may_be_absent(visit, altered):
    page = visit(write_report(altered("UPDATE outcomes SET fidelity = 'screened'")), "explore", NO_WEBGL)
    assert set(column(page, "Values")) == {"screened"}
    symbols = drawn(page, "#view-front").evaluate("box => box.data.find(t => t.meta === 'chosen').marker.symbol")
    assert symbols == ["circle-open"] * 5
    for view in ("space", "parallel"):
        assert "needs WebGL" in drawn(page, f"#view-{view}").inner_text()


def test_names_stay_text_on_a_front_of_one_design(visit, house, tmp_path):
    free = {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 4}, "size": {"max": 10, "unit": 10}}
    pump = free | {"size": 0}
    study = house({MARKUP: free, "pump": pump}, name=MARKUP, description=MARKUP, objectives=["cost", "cexc"])
    found = run(study, tmp_path, workers=0, evaluations=16, population=8, optima=0)
    assert len(found.front) == 1
    page = visit(write_report(found), "explore", NO_WEBGL)
    draw_all(page)
    assert column(page, "Score") == ["1.000"]
    assert 'Heat from =1+1<img src="x"' in page.text_content("#view-front .legend")
    page.click("header >> text=Designs")
    assert "</script><b>&" in drawn(page, "article:visible [data-figure=sankey]").text_content()
    assert page.inner_text("h1") == MARKUP and page.locator("img").count() == 0


def test_the_page_of_one_design(visit, house, tmp_path):
    page = visit(write_report(evaluate(house(), {"pump": 5}), tmp_path / "one.html"))
    assert page.locator(".answer dd").all_inner_texts() == ["2,000 EUR", "5,285 EUR", "905 EUR"]
    page.click(".answer a")
    assert page.locator("article:visible dd").all_inner_texts()[:3] == ["5,285 EUR/a", "48.2 MWh/a", "13.1 t/a"]


def test_a_zoom_outlasts_a_change_of_colour(visit, report):
    page = visit(report, "explore", NO_WEBGL)
    view = drawn(page, "#view-front")
    start, end = pixel(page, 4500, 65), pixel(page, 7000, 33)
    page.mouse.move(*start)
    view.locator("[data-title=Zoom]").click()
    drag(page, start, end)
    page.select_option("#colouring", "technologies")
    script = "box => [box.layout.xaxis.range, [box.layout.images[0].x, box.layout.images[0].sizex]]"
    costs, cloud = drawn(page, "#view-front").evaluate(script)
    assert costs == pytest.approx([4500, 7000], abs=20) and cloud == pytest.approx([4500, 2500], abs=20)


def test_the_page_prints_whole(visit, report):
    page = visit(report, "summary?max.investment=7000&weight.co2=100", NO_WEBGL)
    assert page.locator("article [data-drawn=true]").count() == 0
    sheets = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    text = "".join("".join(sheet.extract_text() for sheet in sheets).split())
    text = text.replace("\N{LATIN SMALL LIGATURE FI}", "fi").replace("\N{LATIN SMALL LIGATURE FL}", "fl")

    def count(words):
        return text.count("".join(words.split()))

    # The last column of the summary and of the business case, and the ranking with its headings.
    assert count("9,190 +110 %") == 1 and count("Investment, CAPEX EUR 0 0 2,000 3,750 7,000") == 1
    assert count("Rank 1 2 3 4 5") == 1 and count("pump (kW) 7.5 10 5 2.5 0") == 1
    assert count("Filters: Investment at most 7,000 EUR") == 1 and count("Weights: Cost 25 %; CExC 25 %") == 1
    shown = "[data-tab]:not([data-tab=designs]) .js-plotly-plot, article:not([hidden]) [data-figure]"
    script = "boxes => boxes.map(box => [...box.querySelectorAll('.infolayer text')].map(text => text.textContent))"
    charts = page.locator(shown).evaluate_all(script)
    assert len(charts) >= 18 and all(charts)
    # Each text is on the sheets at least as often as the charts hold it.
    needed = Counter(words for chart in charts for words in chart if words.strip())
    assert [words for words, times in needed.items() if count(words) < times] == []
    assert page.locator("[data-tab]:visible").count() == 1


CUT_OFF = """() => {
    const faults = [];
    const words = document.createTreeWalker(document.querySelector("[data-tab]:not([hidden])"), NodeFilter.SHOW_TEXT);
    while (words.nextNode()) {
        const [text, parent] = [words.currentNode.data.trim(), words.currentNode.parentElement];
        const range = document.createRange();
        range.selectNodeContents(words.currentNode);
        const place = range.getBoundingClientRect();
        if (!text || !place.width || !parent.checkVisibility() || parent.closest("#ranking")) continue;
        const frame = (parent.closest(".js-plotly-plot, td, th, .card") ?? document.body).getBoundingClientRect();
        const isOut = place.left < Math.max(frame.left, 0) - 1 || place.right > Math.min(frame.right, innerWidth) + 1;
        const isNumber = /^[\\d.,\\u2212]+$/.test(text) && parent.closest("td, dd");
        if (isOut || (isNumber && range.getClientRects().length > 1)) faults.push(text);
    }
    return faults;
}"""


@pytest.fixture(scope="module")
def german(house, tmp_path_factory):
    """With sums of millions and long labels, which a phone has no room to spare for."""
    labelled = {
        "rooms": {"type": "demand", "bus": "heat", "profile": 10, "label": "Wärmenetz der Altstadt und des Hafens"},
        "mains": {"type": "import", "bus": "gas", "price": 50, "co2": 0.2, "label": "Erdgasbezug vom Vorlieferanten"},
        "grid": {"type": "import", "bus": "power", "price": 300, "cexc": 2, "co2": 0.4, "label": "Stromnetz"},
    }
    folder = tmp_path_factory.mktemp("german")
    found = run(house(labelled, language="de"), folder, workers=0, evaluations=60, population=16, optima=0)
    return write_report(found)


def test_nothing_is_cut_off_on_a_phone(visit, german):
    page = visit(german, script=NO_WEBGL, width=390)
    for link in page.locator("header nav a").all():
        link.click()
        page.wait_for_function("link => link.ariaCurrent", arg=link.element_handle())
        draw_all(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 390, link.inner_text()
        assert page.evaluate(CUT_OFF) == [], link.inner_text()


def test_on_a_phone_heads_stay_and_a_swipe_over_a_chart_scrolls(visit, german):
    page = visit(german, script=NO_WEBGL, width=390)
    page.locator("[data-table=money] tbody tr").nth(3).evaluate("row => row.scrollIntoView()")
    assert page.locator("[data-table=money] thead").bounding_box()["y"] == pytest.approx(0, abs=1)
    device = page.context.new_cdp_session(page)
    device.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    for tab, chart in (("summary", "[data-section=money] [data-figure]"), ("explore", "#view-front")):
        page.evaluate(f"location.hash = '#{tab}'")
        page.wait_for_selector(f"[data-tab={tab}]:visible")
        area = drawn(page, chart).locator(".nsewdrag").first.bounding_box()
        x, y = area["x"] + area["width"] / 2, area["y"] + area["height"] - 10
        before = page.evaluate("scrollY")
        device.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
        for step in range(1, 7):
            device.send(
                "Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [{"x": x, "y": y - 20 * step}]}
            )
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_function(f"scrollY > {before} + 50", timeout=10_000)


def test_german_has_its_words_and_numbers(visit, german):
    page = visit(german, "explore", NO_WEBGL)
    page.fill("[name='max.cost']", "4.380.000")
    assert column(page, "Kosten") == ["4.380.000"] and column(page, "CExC") == ["70,1"]
    tips = drawn(page, "#view-front").locator(".modebar-btn").evaluate_all("all => all.map(each => each.dataset.title)")
    assert tips == [
        *("Grafik herunterladen", "Vergrößern", "Verschieben"),
        *("Mit Rechteck auswählen", "Mit Lasso auswählen", "Achsen zurücksetzen"),
    ]
    with page.expect_download() as download:
        page.click("#export")
    with open(download.value.path(), encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file, delimiter=";")
    assert float(row["CExC (MWh/a)"].replace(",", ".")) == pytest.approx(70.08) and "," in row["CExC (MWh/a)"]


def test_a_host_learns_which_design_is_open(visit, report, campaign):
    page = visit(report, script=NO_WEBGL)
    page.set_content(
        "<script>addEventListener('message', ({ data }) => (window.told = data))</script><iframe></iframe>"
    )
    page.locator("iframe").evaluate(
        "(frame, html) => Object.assign(frame, { sandbox: 'allow-scripts', width: 1200, height: 700, srcdoc: html })",
        report.read_text("utf-8"),
    )
    frame = page.frame_locator("iframe")
    frame.locator("body[data-ready]").wait_for()
    assert frame.locator("h1").is_hidden()
    frame.locator(".answer a").last.click()
    page.wait_for_function(f"window.told?.design === {campaign.front.index[4]}")
