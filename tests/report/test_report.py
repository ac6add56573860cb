"""The reports, in a real browser that has no network."""

import csv
import io
import re
import shutil
import xml.etree.ElementTree as ElementTree
import zipfile

import polars as pl
import pytest

import microsim
from microsim.sweep import design, running, work
from microsim.sweep.folder import SweepFolder
from microsim.sweep.plan import Request, planned
from microsim.sweep.tables import Tables

TITLE = '=HYPERLINK("x") </title></script><script>alert("x")</script> & {{ 7 * 7 }}'
NAME = "=1+1 <b>&"
SIZE = {"persons": 5000, "panel": "all", "until": 2045, "replicates": 2, "lifetimes": True}
SHEET = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("reports")
    capped = {"title": TITLE, "reform.pension_rate_cap": 0.186}
    microsim.run(**SIZE, out=root / "base")
    microsim.run(**SIZE, overrides=capped, out=root / NAME, xlsx=True)
    microsim.run_aggregate("olg", "level-48", out=root / "olg")
    microsim.compare(root / "base", root / NAME, root / "olg", out=root / "comparison", xlsx=True)
    sweep_without_a_cluster(root / "sweep")
    return {"run": root / NAME} | {kind: root / kind for kind in ("comparison", "olg", "sweep")}


def sweep_without_a_cluster(path):
    varied = "economy.productivity_growth=0..0.02", "ahv.life_cycle=true,false"
    fixed, axes = {"title": TITLE, "until": 2030}, design.parse_axes(varied, [])
    plan, folder = planned(Request("ahv-2024", fixed, axes, 6, "ahv", 1, 1)), SweepFolder(path)
    for run in plan.runs:
        folder.keep(run.job, work.perform(run.job, {}, 1))
    running.publish(Tables(plan, folder, {}), folder, xlsx=True)


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if (chromium := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("Chromium is not installed (apt-get install chromium)")
    with playwright.sync_playwright() as driver:
        launched = driver.chromium.launch(
            executable_path=chromium, args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        yield launched
        launched.close()


@pytest.fixture
def opened(browser, folders):
    """Open a report on a phone. Any message, dialog or request but its own fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 375, "height": 800})
    heard = []

    def open_report(kind):
        page, address = context.new_page(), (folders[kind] / "report.html").as_uri()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: heard.append(str(what)))
        page.on("request", lambda asked: asked.url.startswith("file:") or heard.append(asked.url))
        page.goto(address)
        page.wait_for_selector("body[data-drawn]")
        return page

    yield open_report
    context.close()
    assert heard == []


def figure(page, title):
    return page.locator("figure", has=page.get_by_role("heading", name=title, exact=True))


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_text("utf-8")


@pytest.mark.parametrize(
    ("kind", "headings"),
    [
        ("run", {"Budgets", "Debt", "Distributions", "Cohorts", "Winners and losers"}),
        ("comparison", {"Paths", "Who pays", "Winners and losers", "Every measure"}),
        ("olg", {"Pensions", "Economy"}),
    ],
)
def test_every_chart_draws_the_slider_works_and_a_phone_needs_no_scrolling(
    opened, folders, kind, headings
):
    page = opened(kind)
    assert (folders[kind] / "report.html").stat().st_size < 5e6
    assert headings | {"Population", "Assumptions"} <= set(page.locator("h2").all_inner_texts())
    marks = page.eval_on_selector_all(
        ".chart", "charts => charts.map(one => one.querySelectorAll('.role-mark path').length)"
    )
    assert min(marks) > 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    bars = figure(page, "Residents by age on 31 December").locator(".mark-rect path")
    before = bars.nth(50).get_attribute("d")
    page.locator("input[type=range]").fill("2030")
    page.wait_for_selector(".mark-rect path[aria-label*='year: 2030']")
    assert bars.nth(50).get_attribute("d") != before


def test_a_sweeps_fan_and_ranking_are_those_of_its_table(opened, folders):
    page, table = opened("sweep"), pl.read_csv(folders["sweep"] / "sweep.csv")
    spending = table.filter(year=2030, measure="pension_spending_real")["value"] / 1e9
    assert page.locator("h1").inner_text() == f"Sweep: {TITLE}"
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert (
        f"from {spending.min():.1f} bn CHF to {spending.max():.1f} bn CHF. "
        "economy.productivity_growth matters most"
    ) in page.locator(".findings").inner_text()

    fan = figure(page, "Real pension spending")
    assert "not probabilities" in fan.inner_text()
    assert fan.locator(".mark-area path").count() == 3
    *_, last = csv.DictReader(io.StringIO(downloaded(page, fan.get_by_text("CSV"))))
    drawn = [float(last[name]) for name in ("p10", "median", "max")]
    wanted = [spending.quantile(share, "linear") for share in (0.1, 0.5, 1)]
    assert drawn == pytest.approx(wanted, rel=1e-5)
    assert figure(page, "Real pension spending in 2030").locator(".mark-rect path").count() == 3

    ranking = pl.read_excel(folders["sweep"] / "results.xlsx", sheet_name="ranking")
    assert ranking["share"].to_list() == pytest.approx(
        pl.read_csv(folders["sweep"] / "ranking.csv")["share"].to_list()
    )


def test_a_title_stays_text_and_the_findings_are_the_run_s(opened, folders):
    page, run = opened("run"), microsim.open_run(folders["run"])
    assert page.title() == page.locator("h1").inner_text() == TITLE
    assert f"{run.series('pension_level')[2045]:.1%}" in page.locator(".findings").inner_text()
    notes = " ".join(page.locator(".warning").all_inner_texts())
    assert "federal funds closed the gap" in notes
    assert "cover chance, not the uncertainty of the assumptions" in notes


def test_a_chart_has_a_tooltip_and_downloads_as_svg_and_csv(opened, folders):
    page = opened("comparison")
    chart = figure(page, "Contribution rate")
    chart.locator(".mark-symbol.role-mark path").nth(15).hover(force=True)
    assert re.search(r"Year\s+20\d\d.*%", page.locator("#vg-tooltip-element").inner_text(), re.S)

    rows = list(csv.DictReader(io.StringIO(downloaded(page, chart.get_by_text("CSV")))))
    assert {row["series"] for row in rows} == {"base", f"'{NAME}", "olg"}
    olg = microsim.open_run(folders["olg"]).series("pension_contribution_rate")
    assert float(rows[-1]["value"]) == pytest.approx(olg[2045], rel=1e-5)
    picture = ElementTree.fromstring(downloaded(page, chart.get_by_text("SVG")))
    assert {"Contribution rate", "Of insured pay", NAME} <= set(picture.itertext())


def test_the_menu_chooses_a_measure_and_names_its_unit(opened):
    chart = figure(opened("comparison"), "Each run")
    chart.locator("select").select_option("population, million persons")
    chart.locator(".role-axis-title", has_text="population, million persons").wait_for(timeout=5000)
    assert "Value: 83." in chart.locator(".mark-symbol.role-mark path").first.get_attribute(
        "aria-label"
    )


@pytest.mark.parametrize("kind", ["run", "comparison"])
def test_a_workbook_has_no_formula_and_keeps_the_title(folders, kind):
    with zipfile.ZipFile(folders[kind] / "results.xlsx") as book:
        sheets = [book.read(name) for name in book.namelist() if "worksheets/sheet" in name]
        texts = set(ElementTree.fromstring(book.read("xl/sharedStrings.xml")).itertext())
    assert not any(b"<f>" in sheet or b"<hyperlink" in sheet for sheet in sheets)
    assert any(text.endswith(TITLE) for text in texts)


def test_a_workbook_holds_unrounded_numbers_formatted_by_their_unit(folders):
    file, annual = folders["run"] / "results.xlsx", microsim.open_run(folders["run"]).annual
    assert pl.read_excel(file, sheet_name="annual")["value"].to_list() == pytest.approx(
        annual["value"].to_list(), rel=1e-14
    )
    with zipfile.ZipFile(file) as book:
        styles = ElementTree.fromstring(book.read("xl/styles.xml"))
        sheet = ElementTree.fromstring(book.read("xl/worksheets/sheet2.xml"))
    codes = {one.get("numFmtId"): one.get("formatCode") for one in styles.iter(f"{SHEET}numFmt")}
    formats = [codes.get(style.get("numFmtId")) for style in styles.find(f"{SHEET}cellXfs")]
    cells = {cell.get("r"): formats[int(cell.get("s", 0))] for cell in sheet.iter(f"{SHEET}c")}
    for measure, code in {"pension_level": "0.00%", "wages": "#,##0"}.items():
        assert cells[f"C{annual['measure'].index_of(measure) + 2}"] == code


def test_a_run_without_a_panel_or_with_a_tiny_one_still_gets_its_report(tmp_path):
    for panel in (0, 1):
        microsim.run(
            persons=1000, until=2026, panel=panel, lifetimes=True, out=tmp_path / "run", xlsx=True
        )
        microsim.compare(*[tmp_path / "run"] * 2, out=tmp_path / "comparison", xlsx=True)
        assert "Contribution rate" in (tmp_path / "run/report.html").read_text("utf-8")
