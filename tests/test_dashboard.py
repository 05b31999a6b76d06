"""The dashboard in Chromium."""

import pytest
from browser import Visitor, launched, panel_serve


@pytest.fixture(scope="module")
def site(chromium, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with panel_serve(log) as (address, _), launched(chromium) as browser:
        yield browser, address
    assert "Traceback" not in log.read_text()


@pytest.fixture
def visitor(site):
    visitor = Visitor(*site)
    yield visitor
    visitor.page.context.close()
    assert visitor.problems == []


@pytest.mark.parametrize(
    "change",
    [
        lambda visitor: visitor.slide("PageUp"),
        lambda visitor: visitor.choose("Method", "Thornthwaite"),
        lambda visitor: visitor.choose("Reference crop", "Tall (alfalfa)"),
    ],
    ids=["threshold", "method", "crop"],
)
def test_each_control_changes_the_map_and_the_plots(visitor, change):
    before = {title: visitor.figure(title)["sum"] for title in ("coefficient,", "Calibrated", "Köppen")}
    change(visitor)
    visitor.until(lambda: all(visitor.figure(title)["sum"] != old for title, old in before.items()))
