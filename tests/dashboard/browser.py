"""A real Chromium, and the steps that a user takes in the dashboard."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.outside import program

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 60_000  # only keeps a broken test from hanging
expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def chromium():
    path = program("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@contextmanager
def watched(browser, *origins, locale="en-GB", refusals=(), size=(1440, 900)):
    """A page that may log no error but for `refusals`, and call nothing but `origins`."""
    context = browser.new_context(locale=locale, viewport={"width": size[0], "height": size[1]})
    context.set_default_timeout(PATIENCE_MS)
    page, errors, outside = context.new_page(), [], []

    def stop(route):
        outside.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith(tuple(f"{each}/" for each in origins)), stop)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda line: line.type == "error" and errors.append(line.text))
    try:
        yield page
    finally:
        context.close()
    assert [x for x in errors if not any(f"status of {status}" in x for status in refusals)] == []
    assert outside == []


def file_of(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


@contextmanager
def importing(page):
    """Around whatever hands the page files: waits until they have been read."""
    expect(page.locator("#waiting h2, #legend h2, #reading h2").first).to_be_attached()
    with page.expect_response(lambda reply: reply.request.method == "POST") as sent:
        yield
    if sent.value.ok:
        expect(page.locator(f"#reading[data-id='{sent.value.json()['id']}']")).to_be_visible()
    expect(page.locator("#import progress")).to_have_count(0)


def upload(page, files, chooser="#files"):
    with importing(page):
        page.set_input_files(chooser, files)


def drop(page, path):
    """Drag a file or folder from the desktop on to the page."""
    devtools = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    with importing(page):
        for step in ("dragEnter", "dragOver", "drop"):
            devtools.send("Input.dispatchDragEvent", {"type": step, "x": 99, "y": 99, "data": data})


def drawn(page):
    """Wait until the map shows what its controls say."""
    expect(page.locator("#result[aria-busy=false]")).to_be_visible()


def run(page):
    """Press Run, and return the job's id once its map is drawn."""
    with page.expect_response(lambda reply: "/results?" in reply.url) as results:
        page.click("#run")
    job = results.value.url.split("/")[-2]
    expect(page.locator(f"#result[data-id='{job}']")).to_be_visible()
    drawn(page)
    return job


def legend(page, layer="points"):
    """The legend's counts that are not 0, by the name of the level or by its range."""
    rows = page.locator(f"#legend [data-layer={layer}] tr").evaluate_all(
        "rows => rows.map(row => [row.dataset.level, row.lastChild.textContent])"
    )
    return {level: int(count.replace(",", "")) for level, count in rows if count != "0"}


def counted(column):
    """A column's values with their counts, as `legend` gives them."""
    return dict(column.value_counts().rows())


def opened(page, job):
    page.evaluate("job => { location.hash = `job=${job}`; }", job)
    expect(page.locator(f"#result[data-id='{job}']")).to_be_visible()
    drawn(page)


def printed(page, button):
    """The page that a button sends to the printer."""
    page.evaluate("() => { document.querySelector('#paper')?.remove(); }")
    button.click()
    paper = page.frame_locator("#paper").locator("html")
    expect(paper.locator("h1").first).to_be_attached()
    expect(page.locator("#notice")).to_be_empty()
    return paper


def saved(page, button):
    """The bytes that a button downloads."""
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_bytes()
