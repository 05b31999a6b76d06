"""The dashboard in Chromium, with server and browser on one machine: python benchmarks/dashboard.py"""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from _measure import gigabytes

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from browser import Visitor, launched, panel_serve

FIGURES = """
const views = () => [...(window.Bokeh?.index?.all_views() ?? [])].filter(view => view.model.type == "Figure")
const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)))
"""
# Milliseconds from the start of navigation until all four figures are drawn
FIRST_VIEW = f"""async () => {{ {FIGURES}
  while (views().filter(view => view.has_finished()).length < 4) await painted()
  return performance.now()
}}"""
# Arms a stopwatch that runs from the next key press until the map has new data and is painted
STOPWATCH = f"""() => {{ {FIGURES}
  const map = views().find(view => view.model.title.text.includes("coefficient"))
  const source = map.model.renderers[1].data_source, before = source.data.image[0]
  window.lap = new Promise(done => addEventListener("keydown", async event => {{
    while (source.data.image[0] === before) await new Promise(next => setTimeout(next, 2))
    await map.ready
    await painted()
    done(performance.now() - event.timeStamp)
  }}, {{once: true, capture: true}}))
}}"""


def redraws(visitor: Visitor, control: object, keys: list[str]) -> list[float]:
    laps = []
    for key in keys:
        visitor.page.evaluate(STOPWATCH)
        control.press(key)
        laps.append(visitor.page.evaluate("window.lap"))
        time.sleep(1.2)  # until the other figures have followed
    return laps


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        panel_serve(Path(folder) / "log") as (address, server),
        launched(shutil.which("chromium")) as browser,
    ):
        firsts = []
        for _ in range(5):
            visitor = Visitor(browser, address, guard=False)
            firsts.append(visitor.page.evaluate(FIRST_VIEW) / 1000)
            visitor.page.context.close()
        print(f"first view, warm server, empty browser cache: median {statistics.median(firsts):.2f} s")

        visitor = Visitor(browser, address, guard=False)
        time.sleep(2)
        page, laps = visitor.page, {}
        laps["threshold"] = redraws(
            visitor, page.locator(".noUi-handle"), ["ArrowRight"] * 5 + ["ArrowLeft"] * 5
        )
        for label in ("Method", "Reference crop", "Averaging scheme", "Fill", "Climate or region"):
            laps[label.lower()] = redraws(visitor, page.get_by_label(label), ["ArrowDown", "ArrowUp"] * 3)
        laps["all controls"] = [lap for some in laps.values() for lap in some]
        for name, some in laps.items():
            print(
                f"{name} to a redrawn map: median {statistics.median(some):.0f} ms, worst {max(some):.0f} ms"
            )

        visitors = [visitor, *(Visitor(browser, address) for _ in range(4))]
        for tab in ("Maps", "A place", "Stations", "Climates", "Sensitivity", "Overview"):
            for visitor in visitors:
                visitor.open(tab)
                visitor.slide("PageUp")
            time.sleep(8)
        print(f"server's peak memory with five visitors on every tab: {gigabytes(process=server.pid):.2f} GB")
