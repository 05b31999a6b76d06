"""Grids in archives, and under other names. The expected values are the weather that was written."""

import gzip
import shutil
import tempfile
import zipfile

import psutil
import pytest
from gridded import DAYS, assert_same, write, zipped

import etexplore as ex
from etexplore.readers.grids.files import is_grid_file


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(folder := tmp_path_factory.mktemp("scratch")))
    return folder


def download(path, days=DAYS):
    members = {"data_0.nc": write(path.parent / "a", tmax=(days.tmax, "degC"))}
    return zipped(path, **members, second=write(path.parent / "b", tmin=(days.tmin, "degC")))


@pytest.mark.parametrize("name", ["download.nc", "download.zip", "f8cbe82c"])
def test_a_zip_under_any_name(tmp_path, scratch, name):
    climate = ex.read(download(tmp_path / name))
    assert list(scratch.iterdir()) == []
    assert_same(climate.tmax, DAYS.tmax)
    assert_same(climate.tmin, DAYS.tmin)


@pytest.mark.parametrize("lazy", [False, True])
def test_a_folder_of_zips_whose_members_share_their_names(tmp_path, lazy):
    download(tmp_path / "late.zip", DAYS.isel(time=slice(4, None)))
    download(tmp_path / "start", DAYS.isel(time=slice(4)))
    climate = ex.read(tmp_path, lazy=lazy)
    assert bool(climate.chunks) == lazy
    assert_same(climate.tmin, DAYS.tmin)
    if lazy:  # tiles carry on after an interruption only if the names repeat
        assert climate.tmin.data.name == ex.read(tmp_path, lazy=True).tmin.data.name


def test_a_zip_beside_what_was_unpacked_from_it(tmp_path):
    zipfile.ZipFile(download(tmp_path / "download.zip")).extractall(tmp_path)
    assert_same(ex.read(tmp_path).tmin, DAYS.tmin)


def test_netcdf_without_its_suffix_and_gzipped(tmp_path):
    DAYS[["tmax"]].to_netcdf(tmp_path / "cru.tmx.dat", format="NETCDF3_CLASSIC")
    (tmp_path / "cru.tmn.dat.nc.gz").write_bytes(gzip.compress(bytes(DAYS[["tmin"]].to_netcdf())))
    climate = ex.read(tmp_path)
    assert_same(climate.tmax - climate.tmin, DAYS.tmax - DAYS.tmin)


def test_a_member_cannot_choose_where_it_lands(tmp_path, scratch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(f"../../../../{tmp_path.name}/escaped.nc", bytes(DAYS[["tmax"]].to_netcdf()))
    climate = ex.read(tmp_path / "a.zip", lazy=True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]
    assert [path.name for path in scratch.rglob("*.nc")] == ["escaped.nc"]
    assert_same(climate.tmax, DAYS.tmax)


def test_what_cannot_be_unpacked(tmp_path, scratch):
    path = download(tmp_path / "2001.zip")
    with pytest.raises(ex.InputError, match=r"limit.*Unzip it yourself"):
        ex.read(path, max_bytes=1000)
    (tmp_path / "2002.zip").write_bytes(path.read_bytes()[:500])
    with pytest.raises(ex.InputError, match=r"2002\.zip.*cut short"):
        ex.read(tmp_path)
    assert list(scratch.iterdir()) == []


def test_unpacked_files_are_closed_first_since_windows_deletes_no_open_one(tmp_path, monkeypatch):
    def note_open_files(folder, **_):
        still_open.append([x.path for x in psutil.Process().open_files() if folder.name in x.path])

    still_open = []
    path = download(tmp_path / "2001.zip")
    (tmp_path / "2002.zip").write_bytes(path.read_bytes()[:500])
    monkeypatch.setattr(shutil, "rmtree", note_open_files)
    with pytest.raises(ex.InputError, match="cut short"):
        ex.read(tmp_path)
    assert still_open
    assert not any(still_open)


def test_grib_is_named(tmp_path):
    (tmp_path / "download.nc").write_bytes(b"GRIB" + bytes(100))
    with pytest.raises(ex.InputError, match=r"GRIB.*NetCDF"):
        ex.read(tmp_path / "download.nc")


@pytest.mark.parametrize("name", ["station.zip", "station.nc"])
def test_a_zip_without_grids_is_a_table(tmp_path, name):
    (tmp_path / "t").write_text("date,tmax,tmin\n2001-07-06,21.5,12.3\n")
    path = zipped(tmp_path / name, **{"station.csv": tmp_path / "t"})
    assert not is_grid_file(path)
    assert ex.read(path).tmax.item() == 21.5
