"""Times the dashboard on 100,000 made-up boreholes: `python -m tests.dashboard.large_city URL`."""

import io
import statistics
import sys
import time

from sandboil_cli.example_city import example_city
from tests.dashboard.browser import chromium, drawn, watched
from tests.service.stack import Api

# Has the canvas layer note how long each of its redraws takes.
NOTE_REDRAWS = """async () => {
    const { CanvasLayer } = await import("./static/dashboard/canvas-layer.js");
    const draw = CanvasLayer.prototype.draw;
    window.redraws = [];
    CanvasLayer.prototype.draw = function () {
        const start = performance.now();
        draw.call(this);
        this.canvas.getContext("2d").getImageData(0, 0, 1, 1);  // waits for the pixels
        if (this.points) redraws.push(performance.now() - start);
    };
}"""


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def redraws_ms(page, keys):
    page.evaluate("redraws.length = 0")
    for count, key in enumerate(keys, start=1):
        page.press("#map", key)
        while page.evaluate("redraws.length") < count:
            page.wait_for_timeout(20)
    return page.evaluate("redraws")


def measure(page, url, job):
    def opening():
        page.evaluate("job => { location.hash = `job=${job}`; }", job)
        drawn(page)

    def sliding():
        page.press("#sweep-pga_g", "ArrowRight")
        drawn(page)

    page.goto(f"{url}/dashboard")
    page.wait_for_selector("#waiting h2")
    page.evaluate(NOTE_REDRAWS)
    print(f"Opening the job: {seconds(opening):.1f} s")
    print(f"A scenario: {statistics.median(seconds(sliding) for _ in range(5)):.2f} s")
    panned = redraws_ms(page, ["ArrowLeft", "ArrowRight"] * 5)
    print(f"A redraw of the whole city: {statistics.median(panned):.0f} ms")
    print("Redraws while zooming in, ms:", *map(round, redraws_ms(page, "=" * 5)))


def main(url):
    example_city(100_000).write_parquet(logs := io.BytesIO())
    with Api(url) as api:
        dataset = api.upload(("large.parquet", logs.getvalue()))
        sweep = {"start": 0.1, "stop": 0.35, "count": 6}
        job = api.run("screening", dataset=dataset, method="jra2017", pga_g=sweep)
    print(f"{url}/dashboard#job={job}")
    with chromium() as browser, watched(browser, url) as page:
        measure(page, url, job)


if __name__ == "__main__":
    main(sys.argv[1])
