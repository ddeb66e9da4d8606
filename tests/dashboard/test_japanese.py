"""A real city from its zip to paper, with no English on the way."""

import re

from playwright.sync_api import expect

from sandboil.models.registry import METHODS
from tests.dashboard.browser import drawn, printed, run, upload, watched
from tests.outside import shared

# All that is said to a reader, seen or not, with the sheet in its shadow root.
TEXTS = """root => {
    const found = [];
    // The lists hold the names of other tests' files and jobs.
    const unread = `script, style, noscript, [lang=en], .leaflet-control-attribution,
        #jobs a, #other-datasets a, #overlays .tick`;
    const visit = (node) => {
        if (node.nodeType === Node.TEXT_NODE) found.push(node.data);
        if (node.matches?.(unread) || /^[0-9a-f]{32}$/.test(node.value)) return;
        for (const name of ["title", "placeholder", "aria-label", "label"]) {
            found.push(node.getAttribute?.(name) ?? "");
        }
        [...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])].forEach(visit);
    };
    visit(root);
    return found;
}"""
# A word that is not part of a file's name, or of an input's such as water_table_m.
WORD = re.compile(r"(?<![\w./-])[A-Za-z][a-z]{3,}(?![\w/-]|\.\w)", re.ASCII)
PEOPLE = {"Boulanger", "Idriss", "Youd", "Robertson", "Wride", "Mine", "Zhang", "Keuper", "Marl"}
NAMES = PEOPLE | {"amax", "Sandboil", "Excel", "Parquet", "Shapefile"}


def english_in(element):
    text = "\n".join(element.evaluate(TEXTS))
    for method in METHODS.values():
        text = text.replace(method.citation, "")
    return {line for line in text.splitlines() if set(WORD.findall(line)) - NAMES}


def test_fukui_goes_from_its_zip_to_a_printed_kriged_map_and_sheet(browser, server, api):
    with watched(browser, server.url, locale="ja-JP") as page:
        page.goto(f"{server.url}/dashboard")
        body, found = page.locator("body"), {}
        upload(page, shared("fukui_city.zip"))
        page.check("[value=hazard-map]")
        page.fill("[name=pga_g]", "350gal")
        page.fill("#analysis [name=title]", "福井市の液状化マップ")
        assert api.summary(run(page))["settings"]["interpolation"] == "kriging"
        page.click("#map")
        expect(page.locator("#cell")).to_be_visible()
        found["map"] = english_in(body)

        page.click("#downloads summary")
        page.fill("#report-date", "令和9年4月1日")
        report = printed(page, page.get_by_role("button", name="印刷"))
        for text in ("福井市の液状化マップ", "令和9年4月1日", "クリギング"):
            expect(report).to_contain_text(text)
        expect(report.locator("svg").first).to_be_attached()
        found["report"] = english_in(report)

        page.select_option("#layer", "points")
        page.select_option("#quantity", "rank")
        drawn(page)
        page.click("#found button >> nth=0")
        expect(page.locator("#sheet")).to_be_visible()
        sheet = printed(page, page.locator("#dialog").get_by_role("button", name="印刷"))
        expect(sheet).to_contain_text("液状化判定計算書")
        found["sheet"] = english_in(sheet)

        page.get_by_role("button", name="値を修正して試す").click()
        expect(page.locator("#verdict .profile")).to_be_visible()
        found["editor"] = english_in(body)
        assert not any(found.values()), str(found)
