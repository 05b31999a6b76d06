"""Cells to numbers: either decimal mark, thousands marks, and the ways of writing that a value is missing."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

MISSING_WORDS = {
    *("", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "m", "mq", "missing", "no record"),
    *("nd", "n/d", "n.d.", "s/d", "k.a."),
}
MISSING_CODES = (
    *(-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -6999),
    *(999.9, 6999, 9999, 9999.9, 99999),
)
_GAPS = dict.fromkeys(map(ord, " '’\u00a0\u202f\u2009")) | dict.fromkeys(map(ord, "−–"), "-")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d?\d?(\{mark}\d\d\d)+(\{other}\d*)?") for mark, other in (".,", ",.")
}
_SPACED = re.compile(r"[-+−–]? ?\d{1,3}([ '’\u00a0\u202f\u2009]\d\d\d)*([.,]\d*)?|[^ '’\u00a0\u202f\u2009]*")


def is_missing(cell: str) -> bool:
    """Whether a cell is blank, a word like NA, a row of dashes or stars, or a spreadsheet's #N/A."""
    text = cell.strip().lower()
    return text in MISSING_WORDS or text.startswith("#") or not text.strip("-–—*?./")


def marks_in(cells: Iterable[str]) -> set[str]:
    """The decimal marks that the cells prove. "1,234" proves none, and counts as "?"."""
    marks = set()
    for cell in cells:
        text = cell.strip().translate(_GAPS)
        if found := re.fullmatch(r"[-+]?[\d.,]*([.,])\d+([eE][-+]?\d+)?", text):
            mark = found[1]
            marks.add(mark if not _GROUPED[mark].fullmatch(text) else "?" if mark == "," else "")
    return marks - {""}


def number(cell: str, decimal: str = ".") -> float:
    """A cell's value; NaN if it is missing; ValueError if it is neither."""
    text = unicodedata.normalize("NFKC", cell).strip()
    if is_missing(text):
        return np.nan
    if _SPACED.fullmatch(text):
        text = text.translate(_GAPS)
    for grouping in ",.":
        if _GROUPED[grouping].fullmatch(text) and (grouping != decimal or ("," in text and "." in text)):
            text = text.replace(grouping, "")
            break
    if not _PLAIN.fullmatch(text := text.replace(",", ".")):
        raise ValueError(cell)
    return float(text)


def numbers(cells: Collection[str], decimal: str) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """The cells' values, and which cells could not be read."""
    values, unreadable = np.empty(len(cells)), np.zeros(len(cells), bool)
    plain = _PLAIN.fullmatch if decimal == "." else re.compile(r"-?\d+(,\d+)?", re.ASCII).fullmatch
    for i, cell in enumerate(cells):
        try:
            values[i] = float(cell.replace(",", ".")) if plain(cell) else number(cell, decimal)
        except ValueError:
            values[i], unreadable[i] = np.nan, True
    return values, unreadable
