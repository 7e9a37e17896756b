"""Time the explorers of the built website: ``python benchmarks/sliders.py [NAME ...]``.

Each page is opened in Chromium with no cache, at 10 Mbit/s and 40 ms a request. The reader then
jumps to the explorer, so nothing is fetched on the way. The targets are a first move within 1 s,
under 150 kB before it, and 16 ms for each later move.
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from tools.live.session import chromium, serving
from tools.sliders.cells import ROOT, explorer_cells

SITE = ROOT / "site"
NETWORK = {"offline": False, "latency": 40, "downloadThroughput": 10e6 / 8, "uploadThroughput": -1}
MEASURE = """async (container) => {
    const until = (condition) => new Promise((resolve) => {
        const observer = new MutationObserver(check);
        function check() { if (condition()) resolve(observer.disconnect()); }
        observer.observe(container, { subtree: true, childList: true, attributes: true });
        check();
    });
    const isReady = () => container.querySelector(".explorer-player:not([aria-busy])");
    async function move(control, position) {
        const start = performance.now();
        control[control.type === "range" ? "value" : "selectedIndex"] = position;
        control.dispatchEvent(new Event(control.type === "range" ? "input" : "change"));
        await until(isReady);
        // Reading a pixel makes the browser finish drawing.
        container.querySelector("canvas").getContext("2d").getImageData(0, 0, 1, 1);
        return performance.now() - start;
    }

    const start = performance.now();
    container.scrollIntoView({ behavior: "instant" });
    await until(isReady);
    const slider = container.querySelector("[type=range]:enabled");
    const control = slider ?? container.querySelector("select");
    const last = slider ? Number(slider.max) : control.length - 1;
    const opening = slider ? slider.valueAsNumber : control.selectedIndex;
    await move(control, opening < last ? opening + 1 : opening - 1);
    const first = performance.now() - start;
    const bytes = performance.getEntriesByType("resource")
        .filter((entry) => entry.name.includes("/sliders/"))
        .reduce((sum, entry) => sum + entry.transferSize, 0);

    // The first sweep fetches the frames, and the second is timed.
    const times = [];
    for (const isTimed of [false, true]) {
        for (let position = 0; position <= last; position++) {
            const time = await move(control, position);
            if (isTimed) times.push(time);
            await new Promise(requestAnimationFrame);
        }
    }
    return [first, bytes, times];
}"""


def main(names: Sequence[str] = ()) -> None:
    if not (SITE / "sliders" / "explorers.json").exists():
        sys.exit("Build the site first: python -m tools.website --sliders full")
    places = [(f"lessons/{cell.lesson}.html", cell.name) for cell in explorer_cells()]
    print(f"{'':46}{'first move':>11}{'before it':>11}{'median':>10}{'worst':>10}")
    with (
        serving(SITE) as (address, _),
        TemporaryDirectory() as profile,
        chromium(Path(profile)) as browser,
    ):
        for path, name in [("index.html", ""), *places]:
            label = name or "the front page"
            if names and not any(wanted in label for wanted in names):
                continue
            page = browser.new_page()
            network = browser.new_cdp_session(page)
            network.send("Network.enable")
            network.send("Network.clearBrowserCache")
            network.send("Network.emulateNetworkConditions", NETWORK)
            # The front page's explorer is on its first screen, so its time includes the page's own.
            page.goto(address + path, wait_until="networkidle" if name else "domcontentloaded")
            waited = 0 if name else page.evaluate("performance.now()")
            container = page.locator(f'[data-explorer="{name}"]' if name else "[data-explorer]")
            first, size, times = container.evaluate(MEASURE)
            print(
                f"{label:46}{(waited + first) / 1000:9.2f} s{size / 1000:8.0f} kB"
                f"{median(times):7.1f} ms{max(times):7.1f} ms",
                flush=True,
            )
            page.close()
    megabytes = sum(file.stat().st_size for file in SITE.glob("sliders/**/*.gz")) / 1e6
    print(f"The frames take {megabytes:.1f} MB.")


if __name__ == "__main__":
    main(sys.argv[1:])
