"""Updating a grid with stations. Closed forms are held against refits, and kriging against a plain solve."""

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from weather import year

import etexplore as ex
from etexplore.atlas.analysis import Analysis
from etexplore.atlas.kriging import Kriging, Settings, Sites
from etexplore.geo.places import distances

SETTINGS = Settings(100, 0.3)


@pytest.fixture(scope="module")
def grid():
    weather = ex.to_normals(year(lat=np.arange(30.0, 42), lon=np.arange(0.0, 80, 2)))
    return weather.assign(ea=weather.ea * 0.8)


@pytest.fixture
def stations(grid):
    """The cells of the grid's west, as stations that are 1 °C warmer."""
    west = (
        grid.isel(lat=slice(0, None, 2), lon=slice(0, 6)).stack(station=["lat", "lon"]).reset_index("station")
    )
    west = west.assign_coords(station=[f"s{i}" for i in range(west.sizes["station"])]).copy(deep=True)
    return west.assign(tmax=west.tmax + 1, tmin=west.tmin + 1)


@pytest.fixture
def scattered():
    rng = np.random.default_rng(0)
    return Sites(*rng.uniform([40, 0, -600], [46, 8, 600], (30, 3)).T), rng.normal(size=(30, 2))


def test_kriging_is_the_textbook_solve(scattered):
    (lat, lon, _), values = scattered

    def covariance(km):
        return 0.35 * np.exp(-km / 100) + 0.35 * np.exp(-km / 750) + 0.3 * np.exp(-km / 5000)

    weights = np.linalg.solve(covariance(distances(lat, lon, lat, lon)) + 0.3 * np.eye(30), values)
    kriging = Kriging(Sites(lat, lon, 0 * lat), values, SETTINGS)
    found = kriging.at(np.array([43.0]), np.array([4.0]), kriging.weights())
    assert found == approx(covariance(distances([43], [4], lat, lon)) @ weights)


@pytest.mark.parametrize("pairs", [70, 10**6])
def test_leaving_out_equals_refitting(scattered, monkeypatch, pairs):
    monkeypatch.setattr("etexplore.atlas.kriging._PAIRS_AT_ONCE", pairs)
    sites, values = scattered
    sites, dropped = sites._replace(rise=0 * sites.rise), np.arange(30) % 7 == np.arange(4)[:, None]
    dropped[3] = False
    whole, lat, lon = Kriging(sites, values, SETTINGS), sites.lat[:4] + 0.1, sites.lon[:4]
    (misses,) = whole.misses(np.arange(30) % 7)
    for i, gone in enumerate(dropped):
        rest = Kriging(sites.pick(~gone), values[~gone], SETTINGS)
        assert whole.without(lat, lon, dropped)[i] == approx(rest.at(lat, lon, rest.weights())[i])
        predicted = rest.at(sites.lat[gone], sites.lon[gone], rest.weights())
        assert misses[gone] == approx(values[gone] - predicted, abs=1e-5)


def test_a_correction_holds_near_the_stations_fades_far_off_and_spares_other_variables(grid, stations):
    updated = ex.update_climate(grid, stations)
    warming = (updated.tmax - grid.tmax).mean("month")
    assert float(warming.sel(lat=35, lon=4)) == approx(1, abs=0.05)
    assert 0 < warming.sel(lat=35, lon=78) < 0.1
    for name in ("ea", "wind", "rs", "precip"):
        xr.testing.assert_allclose(updated[name], grid[name])
    support = updated.support.sel(element="wind")
    assert support.sel(lat=34, lon=4) > 40 > 1 > support.sel(lat=35, lon=78)
    assert updated.history.endswith("updated with 36 stations")
    assert ex.build_atlas(updated).support.sel(lat=34, lon=4) > 40


def test_a_station_counts_for_the_variables_that_it_has(grid, stations):
    updated = ex.update_climate(grid, stations[["wind"]] * 1.5)
    assert updated.element.values.tolist() == ["wind"]
    assert float((updated.wind / grid.wind).sel(lat=34, lon=4).mean()) == approx(1.4, abs=0.1)
    xr.testing.assert_allclose(updated.tmax, grid.tmax)


def test_a_second_update_keeps_the_support_of_the_first(grid, stations):
    first = ex.update_climate(grid, stations)
    east = grid[["wind", "elevation"]].sel(lat=35, lon=78)
    second = ex.update_climate(first, east).support
    assert second.sel(element="wind", lat=35, lon=78) > 30
    xr.testing.assert_allclose(second.sel(element="rain"), first.support.sel(element="rain"))


def test_a_station_on_a_hill_does_not_cool_its_cell(grid, stations):
    hills = stations[["tmax", "tmin"]] - 1 - 5.5 * 0.4
    updated = ex.update_climate(grid, hills.assign_coords(elevation=stations.elevation + 400))
    xr.testing.assert_allclose(updated.tmax, grid.tmax)


def test_left_out_is_the_update_without_the_station_and_its_twin(grid, stations):
    stations["tmax"][:, 7] += 1
    twin = stations.isel(station=[7]).assign_coords(station=["twin"], lat=stations.lat[[7]].variable + 0.01)
    found = Analysis(grid, xr.concat([stations, twin], "station")).left_out(stations).isel(station=7)
    expected = ex.sample(
        ex.update_climate(grid, stations.drop_isel(station=7)), found.lat.item(), found.lon.item()
    )
    assert found.tmax.values == approx(expected.tmax.values)


@pytest.mark.parametrize(
    ("name", "where", "change", "listed"),
    [
        ("tmax", np.s_[:, 3], 25, "s3: temperature: far from the grid"),
        ("tmax", np.s_[:, 3], 25, "s3: wind: its temperature is set aside"),
        ("tmax", np.s_[4, 3], 15, "s3: temperature: one month is far out"),
        ("wind", np.s_[:, 3], 40, "s3: wind: far from the grid"),
        ("precip", np.s_[:, :6], 2, "s5: rain: most of its country"),
    ],
)
def test_a_bad_station_is_set_aside_and_listed(grid, stations, name, where, change, listed):
    stations = stations.assign_coords(country=("station", ["A"] * 6 + ["B"] * 30))
    good = ex.update_climate(grid, stations)
    stations[name][where] += change
    with pytest.warns(ex.InputWarning, match="Set aside"):
        updated = ex.update_climate(grid, stations)
    assert listed in updated.screened
    assert abs(updated[name] - good[name]).max() < 0.25
    assert abs(ex.update_climate(grid, stations, screening=False)[name] - good[name]).max() > 0.5


def test_a_lazy_grid_stays_lazy(grid, stations):
    lazy = ex.update_climate(grid.chunk(lon=10), stations)
    assert lazy.tmax.chunksizes["lon"] == (10,) * 4
    xr.testing.assert_allclose(lazy.compute(), ex.update_climate(grid, stations))


def test_one_station_of_days_and_a_grid_of_mean_temperature(grid):
    mean = xr.Dataset({"tmean": (grid.tmax + grid.tmin) / 2})
    station = year(lat=35.0, lon=4.0)
    station = station[["tmax", "tmin"]] + 1
    updated = ex.update_climate(mean, station, reach={"temperature": 20})
    assert list(updated) == ["tmean", "support"]
    assert 0.3 < (updated.tmean - mean.tmean).sel(lat=35, lon=4).mean() < 1.2


def test_bad_input(grid, stations):
    for arguments, options, message in [
        ((stations, stations), {}, "Only a grid"),
        ((grid, grid), {}, "not a grid"),
        ((grid[["rs"]], stations[["wind"]]), {}, "No station can update"),
        ((grid, stations.assign_coords(lon=stations.lon - 60)), {}, "off the grid's land"),
        ((grid, stations), {"reach": {"tmax": 5}}, "temperature, range"),
        ((grid, stations), {"reach": {"wind": 0}}, "above zero"),
    ]:
        with pytest.raises(ex.InputError, match=message):
            ex.update_climate(*arguments, **options)


@pytest.mark.parametrize("name", ["atlas.nc", "atlas.zarr"])
def test_the_command_updates_a_users_grid(grid, stations, run, tmp_path, name):
    stations["wind"][:, 3] += 40
    grid.to_netcdf(tmp_path / "grid.nc")
    stations.to_dataframe().to_csv(tmp_path / "stations.csv")
    status, _, err = run(
        "atlas", tmp_path / "grid.nc", "--stations", tmp_path / "stations.csv", "-o", tmp_path / name
    )
    assert status == 0, err
    assert "s3,wind," in (tmp_path / "atlas.screened.csv").read_text()
    gain = (
        ex.open_atlas(tmp_path / name).et.loc["hargreaves_samani"]
        / ex.build_atlas(grid).et.loc["hargreaves_samani"]
    )
    assert 1.02 < gain.sel(lat=35, lon=4, month=7) < 1.04  # 1 °C in T + 17.8
