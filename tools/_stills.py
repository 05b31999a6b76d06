"""Figures as small PNG images, for notebooks that are read and not run.

`register` runs in the kernel, where it has each live figure sent as a page. `Camera` turns those into images.
"""

import base64
import io
import shutil
from typing import Any

from PIL import Image, ImageChops, ImageOps
from playwright.sync_api import Playwright

PAGE = "application/x-figure-page"
_WIDTH = 860
_DRAWN = "window.Bokeh?.documents[0]?.is_idle"
_NO_TOOLS = "for (const x of Bokeh.index.all_views()) if (x.model.type == 'Toolbar') x.el.style.opacity = 0"


def register(shell: Any) -> None:
    import holoviews as hv
    import panel as pn

    usual = shell.display_formatter.format

    def formatted(figure: Any, *args: Any, **options: Any) -> Any:
        if not isinstance(figure, hv.core.Dimensioned | pn.viewable.Viewable):
            return usual(figure, *args, **options)
        pn.panel(figure).save(page := io.StringIO(), resources="inline")
        return {PAGE: page.getvalue()}, {}

    shell.display_formatter.format = formatted


def find_chromium() -> str | None:
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the quickest first
    return next(filter(None, map(shutil.which, names)), None)


class Camera:
    def __init__(self, playwright: Playwright) -> None:
        if not (chromium := find_chromium()):
            raise SystemExit("The figures are drawn in Chromium. Put it on the PATH.")
        self._browser = playwright.chromium.launch(executable_path=chromium)

    def image(self, page: str) -> Image.Image:
        tab = self._browser.new_page(viewport={"width": _WIDTH, "height": 900}, offline=True)
        tab.set_content(page)
        tab.wait_for_function(_DRAWN)
        tab.evaluate(_NO_TOOLS)
        tab.wait_for_timeout(700)  # a map fits its view to its frame
        image = Image.open(io.BytesIO(tab.screenshot(full_page=True))).convert("RGB")
        tab.close()
        return ImageOps.expand(image.crop(ImageChops.invert(image).getbbox()), 6, "white")


def decoded(png: str) -> Image.Image:
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def packed(image: Image.Image) -> bytes:
    """With a palette, which takes a third of the room."""
    image.quantize(256, Image.Quantize.FASTOCTREE).save(file := io.BytesIO(), "png", optimize=True)
    return file.getvalue()
