"""WMO climate normals for 1991-2020: one CSV sheet a station, as the national services filled them in."""

import csv
import re
import warnings
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from etexplore.climate import as_climate, stack_stations
from etexplore.errors import InputError, InputWarning
from etexplore.physics.air import saturation_vapour_pressure

Rows = list[list[str]]
Months = NDArray[np.float64]  # twelve values, January first
Normals = dict[str, Months]

WIND_HEIGHT = 10.0
CODES = {1: "precip", 3: "tmax", 4: "tmin", 7: "ea", 8: "sunshine", 34: "wind", 38: "rh", 39: "tdew"}
HUMIDITY = ("ea", "tdew", "rh")  # best first
MISSING_CODES = (-99, -99.9, -999, -999.9, -9999, -9999.9, 9999, 9999.9)

# The units' spellings, in lower case and without spaces or underscores.
CELSIUS = dict.fromkeys(("degc", "°c", "c"), "degC")
UNITS = {
    "tmax": CELSIUS,
    "tmin": CELSIUS,
    "tdew": CELSIUS,
    "ea": dict.fromkeys(("hpa", "mb", "mbar"), "hPa") | {"kpa": "kPa"},
    "rh": {"%": "%"},
    "sunshine": dict.fromkeys(("hours", "hour", "hrs", "h"), "h/month"),
    "wind": dict.fromkeys(("m/s", "m/sec"), "m/s")
    | dict.fromkeys(("km/h", "km/hr"), "km/h")
    | dict.fromkeys(("knots", "knot", "kt", "kts"), "knot"),
    "precip": {"mm": "mm/month"},
}


def read_wmo_sheet(path: str | Path) -> xr.Dataset:
    """One station's normals on `month`, with its `name`, `country` and place as scalar coordinates.

    The result has `tmax`, `tmin`, `sunshine`, `wind` (brought from 10 m to 2 m), `precip` (NaN where the
    sheet has none) and the best of `ea`, `tdew` and `rh`. `attrs["notes"]` has a line for each repair.
    A sheet that cannot give ASCE ET in all twelve months raises InputError.
    """
    path = Path(path)
    try:
        return _read_sheet(path)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def read_wmo(folder_or_paths: str | Path | Iterable[str | Path]) -> xr.Dataset:
    """The normals of many stations on (`station`, `month`), from sheets or folders, searched recursively.

    Unusable sheets are left out and named in one InputWarning. `attrs["skipped"]` has a line "file: reason"
    for each, and `attrs["notes"]` one for each repair to a sheet that was kept.
    """
    stations: dict[str, xr.Dataset] = {}
    skipped: list[str] = []
    notes: list[str] = []
    for path in _sheet_paths(folder_or_paths):
        try:
            sheet = read_wmo_sheet(path)
        except InputError as error:
            skipped.append(" ".join(str(error).split()))
            continue
        stations[_label(sheet, stations)] = sheet
        notes += [f"{path.name}: {note}" for note in sheet.attrs["notes"].splitlines()]
    if not stations:
        raise InputError(f"None of the {len(skipped)} WMO sheets is usable. The first is {skipped[0]}")
    if skipped:
        heading = f"Skipped {len(skipped)} of {len(skipped) + len(stations)} WMO sheets:"
        warnings.warn("\n".join([heading, *skipped]), InputWarning, stacklevel=2)
    return stack_stations(stations).assign_attrs(skipped="\n".join(skipped), notes="\n".join(notes))


def _sheet_paths(given: str | Path | Iterable[str | Path]) -> list[Path]:
    roots = [Path(given)] if isinstance(given, str | Path) else [Path(path) for path in given]
    paths: list[Path] = []
    for root in roots:
        if not root.exists():
            raise InputError(f"There is no {root}. Give WMO sheets (.csv), or a folder that holds them.")
        paths += sorted(root.rglob("*.[cC][sS][vV]")) if root.is_dir() else [root]
    if not paths:
        raise InputError(
            f"Found no .csv file in {[str(root) for root in roots]}. Give a folder of WMO sheets."
        )
    return list({path.resolve(): path for path in paths}.values())


def _label(sheet: xr.Dataset, taken: dict[str, xr.Dataset]) -> str:
    label = plain = ", ".join(filter(None, [sheet["name"].item(), sheet["country"].item()]))
    count = 1
    while label in taken:
        count += 1
        label = f"{plain} ({count})"
    return label


def _read_sheet(path: Path) -> xr.Dataset:
    rows = _rows(path)
    lat, lon, elevation = _place(rows)
    normals, units = _normals(rows)
    notes: list[str] = []
    _require_complete(normals)
    _check_hemisphere(normals, lat)
    humidity = _best_humidity(normals, units, notes)
    _check_daily_range(normals, _vapour_pressure(humidity, normals, units))
    if normals["sunshine"].max() <= 24:
        units["sunshine"] = "h/day"
        notes.append("sunshine never exceeds 24 hours, so it is read as a daily mean, not a month's total")
    names = ["tmax", "tmin", humidity, "sunshine", "wind", *(["precip"] if "precip" in normals else [])]
    source = xr.Dataset({name: ("month", normals[name]) for name in names}, {"month": np.arange(1, 13)})
    climate = _checked(source.assign_coords(lat=lat, lon=lon, elevation=elevation), units, notes)
    name, country = _heading(rows, "station_name") or path.stem, _heading(rows, "country_name")
    return climate.assign_coords(name=name, country=country).assign_attrs(notes="\n".join(notes))


def _checked(source: xr.Dataset, units: dict[str, str], notes: list[str]) -> xr.Dataset:
    """Convert and check the values. A blanked month makes the sheet unusable, except for rain."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        climate = as_climate(
            source, units={str(name): units[str(name)] for name in source}, wind_height=WIND_HEIGHT
        )
    complaints = [" ".join(str(w.message).split()) for w in caught if w.category is InputWarning]
    if any(climate[name].isnull().any() for name in source if name != "precip"):
        raise InputError(f"correct its impossible values. {' '.join(complaints)}")
    notes += complaints
    if "precip" not in climate:
        climate["precip"] = ("month", np.full(12, np.nan), {"units": "mm/day"})
    return climate


# Reading the cells


def _rows(path: Path) -> Rows:
    """The sheet's lines that are not blank, as trimmed cells."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot open {path} ({error.strerror}). Check the path.") from None
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(text.splitlines())]
    except csv.Error as error:
        raise InputError(f"not a CSV file ({error}). Save the sheet as comma-separated text.") from None
    return [row + [""] * (4 - len(row)) for row in rows if any(row)]


def _heading(rows: Rows, key: str) -> str:
    text = next((row[1] for row in rows if row[0].lower() == key), "")
    text = " ".join(text.replace("_", " ").strip("'").split())
    return text.title() if text.isupper() else text


def _number(cell: str) -> float:
    """A cell's value, or NaN if it is blank, a word such as NA, or a missing-value code."""
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", cell) or float(cell) in MISSING_CODES:
        return np.nan
    return float(cell)


def _place(rows: Rows) -> tuple[float, float, float]:
    header = next((below for row, below in pairwise(rows) if row[1].lower() == "latitude"), None)
    if header is None:
        raise InputError(
            "not a WMO normals sheet: it needs a line WMO_Number,Latitude,Longitude,Station_Height."
        )
    lat = _degrees(header[1], "latitude", "NS", 90)
    lon = _degrees(header[2], "longitude", "EW", 180)
    elevation = _number(header[3])
    if not -430 <= elevation <= 6500:
        raise InputError(f"no station stands at a height of {header[3]!r}. Give Station_Height in metres.")
    return lat, lon, elevation


def _degrees(cell: str, what: str, hemispheres: str, limit: float) -> float:
    """Signed degrees from degrees, minutes and seconds with a hemisphere's letter, or from a decimal."""
    parts = [float(part) for part in re.findall(r"\d+(?:\.\d+)?", cell)]
    letters = set(re.findall(r"[A-Z]", cell.upper()))
    value = sum(part / 60**place for place, part in enumerate(parts))
    if 1 <= len(parts) <= 3 and value <= limit and all(part <= 60 for part in parts[1:]):
        if letters == {hemispheres[1]}:
            return -value
        if letters == {hemispheres[0]} and "-" not in cell:
            return value
        if np.isfinite(_number(cell)):
            return float(cell)
    raise InputError(
        f"cannot read the {what} {cell!r}. Write it as degrees|minutes|seconds|{hemispheres[0]}."
    )


def _normals(rows: Rows) -> tuple[Normals, dict[str, str]]:
    """Each parameter's Mean or Sum row, and its unit. Extremes and counts of years share its code."""
    normals: Normals = {}
    units: dict[str, str] = {}
    block = ["", "", ""]  # code, name and unit of the parameter being read
    for above, row in pairwise(rows):
        if above[0].lower() == "parameter_code":
            block = row
        name = CODES.get(int(row[1])) if row[1].isdecimal() else None
        if name is None or row[2].lower() not in ("mean", "sum"):
            continue
        values = np.array([_number(cell) for cell in (row + [""] * 12)[4:16]])
        if np.isnan(values).all() or (name == "precip" and row[2].lower() != "sum"):
            continue
        if _number(block[0]) != int(row[1]):
            raise InputError(
                f"a row of parameter {row[1]} stands under parameter {block[0]!r}. Correct the code."
            )
        if name in normals and not np.array_equal(values, normals[name], equal_nan=True):
            raise InputError(f"parameter {row[1]} ({name}) has two different sets of normals. Delete one.")
        normals[name], units[name] = values, _unit(name, block[2])
    return normals, units


def _unit(name: str, cell: str) -> str:
    unit = UNITS[name].get(re.sub(r"[\s_]", "", cell.lower()))
    if unit is None:
        raise InputError(f"{name} has the unknown unit {cell!r}. Use one of: {', '.join(UNITS[name])}.")
    return unit


# Judging the values


def _is_complete(normals: Normals, name: str) -> bool:
    return name in normals and bool(np.isfinite(normals[name]).all())


def _require_complete(normals: Normals) -> None:
    lacking = [name for name in ("tmax", "tmin", "sunshine", "wind") if not _is_complete(normals, name)]
    if not any(_is_complete(normals, name) for name in HUMIDITY):
        lacking.append("humidity (ea, tdew or rh)")
    if lacking:
        raise InputError(f"ASCE ET needs all twelve months of {' and '.join(lacking)}.")


def _check_hemisphere(normals: Normals, lat: float) -> None:
    """Outside the tropics, summer is the warm season."""
    july_excess = normals["tmax"][5:8].mean() - normals["tmax"][[11, 0, 1]].mean()
    if abs(lat) > 23.5 and july_excess * np.sign(lat) < -2:
        raise InputError(f"its winter is warmer than its summer at latitude {lat:.1f}. Check the hemisphere.")


def _check_daily_range(normals: Normals, ea: Months) -> None:
    """Refuse monthly extremes entered as daily means, which would inflate every temperature method.

    Mean daily ranges of 18 to 22 °C do occur, but only in dry air, never with nights far below the dew point.
    """
    daily_range = (normals["tmax"] - normals["tmin"]).mean()
    nights_too_cold = np.mean(ea / saturation_vapour_pressure(normals["tmin"])) > 1.25
    if daily_range > 22 or (daily_range > 18 and nights_too_cold):
        raise InputError(
            f"Tmax - Tmin averages {daily_range:.0f} °C, so they look like monthly extremes. "
            "Parameters 3 and 4 must be means of the daily values."
        )


def _vapour_pressure(name: str, normals: Normals, units: dict[str, str]) -> Months:
    """A humidity variable in kPa, good enough to compare one with another."""
    if name == "ea":
        return normals["ea"] / (10 if units["ea"] == "hPa" else 1)
    if name == "tdew":
        return np.asarray(saturation_vapour_pressure(normals["tdew"]))
    return np.asarray(
        normals["rh"] / 100 * saturation_vapour_pressure((normals["tmax"] + normals["tmin"]) / 2)
    )


def _best_humidity(normals: Normals, units: dict[str, str], notes: list[str]) -> str:
    """The best complete humidity variable, unless another contradicts it and has the smoother year."""
    complete = {
        name: _vapour_pressure(name, normals, units) for name in HUMIDITY if _is_complete(normals, name)
    }
    logs = {name: np.log(np.maximum(ea, 1e-3)) for name, ea in complete.items()}
    best, *others = logs
    for other in others:
        conflict = np.abs(logs[best] - logs[other]) > np.log(1.5)
        if conflict.any():
            best, worse = sorted([best, other], key=lambda name: _roughness(logs[name]))
            months = ", ".join(map(str, np.flatnonzero(conflict) + 1))
            notes.append(f"{worse} contradicts {best} in month {months}; used {best}, whose year is smoother")
    return best


def _roughness(values: Months) -> float:
    return float(np.sum((np.roll(values, 1) - 2 * values + np.roll(values, -1)) ** 2))
