"""The dashboard as the command serves it, and the dashboard and a lesson in JupyterLab."""

import sys

import pandas as pd
import pytest
from browser import HTML, Visitor, errors_in, free_port, jupyterlab, serving
from pytest import approx
from weather import year

import etexplore as ex

MAP = "coefficient,"


def test_the_command_with_a_users_atlas_and_stations(browser, tmp_path):
    grid = year(lat=[44, 45, 46], lon=[4, 5, 6, 7]).drop_vars("precip")
    ex.save(ex.build_atlas(grid, ["turc"]), tmp_path / "atlas.nc")
    stations = {name: year(lat=45, lon=5, seed=i).to_dataframe() for i, name in enumerate([HTML, "plain"])}
    pd.concat(stations, names=["station"]).to_csv(tmp_path / "stations.csv")
    port = free_port()
    options = f"-m etexplore dashboard --atlas atlas.nc --stations stations.csv --port {port}".split()
    address = f"http://127.0.0.1:{port}/dashboard"
    with serving([sys.executable, *options], address, tmp_path / "log", cwd=tmp_path):
        visitor = Visitor(browser, f"{address}?tab=stations", height=1200)
        visitor.changes(lambda: visitor.choose("Method", "Turc"), "Standard")
        visitor.choose("Show a station", HTML)
        visitor.figure("Station: <img")
        visitor.rest()
        own = ex.monthly_et(year(lat=45, lon=5), ["asce_short", "turc"]).sel(month=7)
        visitor.page.mouse.move(*visitor.pixel("Standard", *own.values))
        assert HTML in visitor.page.locator(".bk-tooltip-content").first.inner_text()
        visitor.page.get_by_role("checkbox").check()
        visitor.sees("Too few stations")
        assert (visitor.page.evaluate("window.hit"), visitor.problems) == (None, [])
        visitor.page.context.close()
    assert errors_in(tmp_path / "log") == []


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("jupyter")) as address:
        yield address


def test_through_jupyterlabs_proxy_as_on_binder(browser, lab):
    visitor = Visitor(browser, f"{lab}/panel/dashboard?token=test")
    visitor.changes(lambda: visitor.slide("PageUp"), MAP)
    assert visitor.problems == []
    visitor.page.context.close()


def test_inside_jupyterlab(browser, lab):
    visitor = Visitor(browser, f"{lab}/lab/tree/dashboard.ipynb?token=test", 1800, 1400, ready=".jp-Notebook")
    visitor.run_notebook()
    visitor.figure("Köppen")
    visitor.changes(lambda: visitor.choose("Method", "Thornthwaite"), MAP, "Calibrated")
    visitor.rest()
    visitor.page.mouse.click(*visitor.place(MAP, -25, 135))
    visitor.sees("Köppen class BWh")
    visitor.open("Sensitivity")
    visitor.figure("Error of calibrated Thornthwaite")
    assert [problem for problem in visitor.problems if "request for" in problem] == []
    visitor.page.context.close()


def test_an_ipywidgets_control_in_jupyterlab_redraws_a_map_and_keeps_its_zoom(browser, lab):
    address = f"{lab}/lab/workspaces/lesson/tree/notebooks/04_global_maps.ipynb?token=test"
    visitor, title = Visitor(browser, address, 1400, 9000, ready=".jp-Notebook"), "coefficient, tall"
    visitor.run_notebook()
    visitor.figure("The benchmark in July")  # hvPlot's
    visitor.page.get_by_role("radio").last.check()
    whole = visitor.figure(title)
    visitor.rest()
    visitor.page.mouse.move(*visitor.place(title, 55, 10))
    visitor.page.mouse.wheel(0, -300)
    visitor.until(lambda: visitor.figure(title)["x"][0] > 0.8 * whole["x"][0])
    visitor.rest()
    zoomed = visitor.figure(title)
    visitor.changes(lambda: visitor.slide("End"), title)
    visitor.changes(lambda: visitor.choose("Method", "hargreaves_samani"), title)
    after = visitor.figure("Hargreaves-Samani coefficient")
    assert after["x"] == approx(zoomed["x"], rel=0.05) and max(after["scale"]) < 0.01 < max(zoomed["scale"])
    assert [problem for problem in visitor.problems if "request for" in problem] == []
