"""`etexplore estimate` on networks' own exports, against the ET that each network publishes."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import etexplore as ex

DAVIS = ("--lat", 38.536, "--lon", -121.776, "--elevation", 18)


@pytest.fixture
def estimate(run):
    def estimate(*arguments):
        status, out, err = run("estimate", *arguments)
        assert status == 0, err
        return pd.read_csv(io.StringIO(out))

    return estimate


def mae(ours, theirs):
    assert len(ours) == len(theirs)
    difference = np.abs(np.asarray(ours) - np.asarray(theirs))
    assert np.isnan(difference).mean() < 0.01
    return np.nanmean(difference)


def test_each_siar_station(outside_data, estimate):
    folder = outside_data("siar")
    ours = estimate(folder).set_index(["station", "time"]).asce_short
    assert len(ours.index.levels[0]) == 27
    for station in ours.index.levels[0]:
        theirs = pd.read_csv(folder / f"{station}.csv", index_col="Fecha").EtPMon
        assert mae(ours[station][theirs.index], theirs) <= 0.06


def test_coagmet_both_crops(outside_data, estimate):
    path = outside_data("exports") / "coagmet_hyk02.txt"
    ours = estimate(
        path, "--lat", 40.49, "--elevation", 1138, "--method", "asce_short", "--method", "asce_tall"
    )
    assert mae(ours.asce_short, pd.read_csv(path).et_asce0) <= 0.04
    assert mae(ours.asce_tall, pd.read_csv(path).et_asce) <= 0.04


def test_kimberly_penman_is_as_far_from_coagmets_as_the_manual_says(outside_data, estimate):
    path = outside_data("exports") / "coagmet_hyk02.txt"
    ours = estimate(path, "--lat", 40.49, "--elevation", 1138, "--method", "kimberly_penman").kimberly_penman
    theirs = pd.read_csv(path)
    assert ours.sum() / theirs.et_pk.sum() == pytest.approx(1.09, abs=0.005)
    assert ours.sum() / theirs.et_asce.sum() == pytest.approx(0.90, abs=0.005)
    assert ours.corr(theirs.et_pk) > 0.99


def test_cimis_hourly(outside_data, estimate):
    path = outside_data("cimis") / "davis_hourly_2015.csv"
    assert mae(estimate(path, *DAVIS).asce_short, pd.read_csv(path).HlyAsceEtoValue) <= 0.015


@pytest.mark.parametrize(("year", "gap"), [(2015, 0.262), (2016, 0.222)])
def test_cimis_daily(outside_data, estimate, year, gap):
    """CIMIS sums its hours, so any daily step differs from it. The gaps are those of refet 0.5."""
    path = outside_data("cimis") / f"davis_daily_{year}.csv"
    assert mae(estimate(path, *DAVIS).asce_short, pd.read_csv(path).DayAsceEtoValue) == pytest.approx(
        gap, abs=0.002
    )


def test_murcia(outside_data, estimate):
    """The export gives no place. This is Barranda's, to the nearest 0.1° and 50 m."""
    path = outside_data("exports") / "siam_murcia_CR12.csv"
    theirs = pd.read_csv(path, sep=";", decimal=",", encoding="latin-1").iloc[:, 5]
    assert mae(estimate(path, "--lat", 38.0, "--elevation", 850).asce_short, theirs) <= 0.06


@pytest.mark.parametrize("suffix", ["pen", "cli"])
def test_climwat(outside_data, estimate, suffix):
    """CLIMWAT's own ET is up to 0.2 mm/day lower."""
    path = outside_data("exports") / "climwat_srinagar.pen"
    difference = estimate(path.with_suffix(f".{suffix}")).asce_short - np.loadtxt(path, skiprows=1)[:, 6]
    assert difference.between(-0.05, 0.25).all()


def test_geosphere_against_its_columns_named_by_hand(outside_data, estimate):
    path = outside_data("exports") / "geosphere_graz.csv"
    table = pd.read_csv(path)
    climate = ex.as_climate(
        table, rs=table.strahl / 100, rh=table.rel, wind=table.vv, lat=47.078, elevation=367, wind_height=10
    )
    assert mae(estimate(path, "--lat", 47.078, "--elevation", 367).asce_short, ex.estimate(climate)[0]) < 1e-4


def test_eobs_against_one_cell_picked_by_hand(outside_data, run, tmp_path):
    folder = outside_data("eobs")

    def utrecht(name):
        (values,) = xr.load_dataset(next(folder.glob(f"{name}_*"))).values()
        return values.sel(
            {dim: 52.125 if "lat" in dim else 5.125 for dim in values.dims if dim[0] == "l"}
        ).values.ravel()

    weather = {
        "tmax": utrecht("tx"),
        "tmin": utrecht("tn"),
        "rh": utrecht("hu"),
        "rs": 0.0864 * utrecht("qq"),
        "wind": 0.748 * utrecht("fg"),
    }
    expected = ex.estimate(
        ex.as_climate(
            weather, elevation=utrecht("elev")[0], lat=52.125, time=pd.date_range("2018-06-06", periods=3)
        )
    )
    assert run("estimate", *folder.iterdir(), "-o", tmp_path / "et.nc")[0] == 0
    assert mae(ex.open_saved(tmp_path / "et.nc").asce_short.sel(lat=52.125, lon=5.125), expected) < 1e-3
