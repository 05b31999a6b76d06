"""A table's place, clock, anemometer's height and gap codes, from the file or else its source."""

import re
from itertools import takewhile
from typing import Any, NamedTuple

import pandas as pd

from etexplore.climate.glossary import PLACE
from etexplore.climate.units import conversion
from etexplore.readers.hints import Hints
from etexplore.readers.stated import overruled
from etexplore.readers.tables.columns import MEASURED, WHEN
from etexplore.readers.tables.header import Header, read_header, usable
from etexplore.readers.tables.layout import Layout, first_lines
from etexplore.readers.tables.legend import units_stated
from etexplore.readers.tables.numbers import numbers
from etexplore.readers.tables.remarks import clock_in, gap_codes_in
from etexplore.readers.tables.reshape import Sheets
from etexplore.readers.tables.stamps import Stamps

HEADER = "the header"


class Facts(NamedTuple):
    options: dict[str, Any]  # of as_climate
    origins: dict[str, str]  # of the place, where the user did not give it
    places: pd.DataFrame | None  # by station


def header_of(text: str, layout: Layout, others: Sheets) -> tuple[Header, str]:
    """The header, and where its place is from. Another sheet or file may hold the place."""
    header, origin = read_header(layout.above), HEADER
    footer = takewhile(
        lambda line: not re.match(r"\W*\d|.*\d[,;\t]", line), reversed(text[-2000:].splitlines())
    )
    header.units = units_stated([*footer][::-1]) | header.units
    if marked := re.search(layout.source.marker, text[:20_000]):
        header.facts |= usable({name: float(x) for name, x in marked.groupdict().items() if x})
    for name, other in others:
        if "lat" not in header.facts and not header.stations:
            beside = read_header(first_lines(other))
            if "lat" in beside.facts or beside.stations:
                header.facts, header.stations, origin = (
                    beside.facts | header.facts,
                    beside.stations,
                    repr(name),
                )
    return header, origin


def gap_codes(layout: Layout, header: Header, hints: Hints) -> dict[str, list[float]]:
    """By role, the codes that are gaps whatever the unit."""
    shared = [*header.gaps, *numbers(hints.missing, hints.decimal or ".")[0]]
    return {
        role: [
            *shared,
            *gap_codes_in(column.explanation),
            *(code for name, code in layout.source.gaps.items() if name in (role, "all")),
        ]
        for role, column in layout.columns.items()
        if role in (*MEASURED, *PLACE)
    }


def facts_of(
    frame: pd.DataFrame,
    layout: Layout,
    header: tuple[Header, str],
    stamps: Stamps,
    listed: pd.DataFrame | None,
    hints: Hints,
) -> Facts:
    """The user's word; else a table of places (`listed`), the columns, the header, and last the source's."""
    said, origin = header
    stated: dict[str, Any] = dict(said.facts)
    places = listed
    if (
        said.stations
        and listed is None
        and "station" in frame
        and set(frame["station"]) <= set(said.stations)
    ):
        places = pd.DataFrame.from_dict(said.stations, orient="index")
        if "utc_offset" in places and places["utc_offset"].nunique() == 1:
            stated["utc_offset"] = places["utc_offset"].iloc[0]
        places = places[[name for name in PLACE if name in places]]
    several = "station" in frame and frame["station"].nunique() > 1
    origins = {name: origin for name in PLACE if name in stated and not several}
    origins |= {name: "its columns" for name in PLACE if name in frame}
    if places is not None:
        origins |= dict.fromkeys(places, origin if listed is None else "the table of places")
    for name in PLACE:
        if origins.get(name) != origin or several:
            stated.pop(name, None)
        if name in frame and name in hints.for_climate and not several:
            stated[name] = _place_in_column(frame, layout, name)

    if heights := [c.height for role, c in layout.columns.items() if role in frame and c.height]:
        stated["wind_height"] = heights[0]
    for role in (role for role in WHEN if role in layout.columns):
        column = layout.columns[role]
        if (offset := clock_in(f"{column.heading} {column.unit or ''}")) is not None:
            stated["utc_offset"] = offset
    usual = {name: value for name, value in layout.source.options.items() if name != "typical"}
    has_own_mast = re.search(r" (wind|u)\b", layout.source.columns)
    if has_own_mast and "wind" in frame and not layout.source.meaning(layout.columns["wind"].heading):
        usual.pop("wind_height", None)  # that column is the user's
    stated |= ({"time_label": "end"} if said.hours_end else {}) | stamps.options
    if stamps.options.get("step") != "hour":
        usual, stated = (
            {k: x for k, x in d.items() if k not in ("utc_offset", "time_label")} for d in (usual, stated)
        )
    return Facts(usual | overruled(stated, hints), origins, places)


def _place_in_column(frame: pd.DataFrame, layout: Layout, name: str) -> float:
    value, unit = float(frame[name].median()), layout.columns[name].unit
    return float(conversion(name, unit, "day")(value)) if name == "elevation" and unit else value
