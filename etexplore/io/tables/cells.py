"""Text to rows of cells."""

import csv
import re
from collections.abc import Iterator

from etexplore.errors import InputError

SPACES, WIDE_SPACES = " ", "  "
SEPARATORS = (",", ";", "\t", "|", SPACES, WIDE_SPACES)

Row = tuple[int, list[str]]  # the line's number, and its cells

_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_CLOCK = r"(?: \d\d?:\d\d\S*(?: [AP]M)?)?"
_TOKENS = {
    # A unit in brackets belongs to the word before it.
    SPACES: re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?'),
    # Words one space apart stay together, as do a date and its time.
    WIDE_SPACES: re.compile(rf'"[^"]*"|[-+\d]\S*{_CLOCK}|\S+(?: \S+)*'),
}


def rows(text: str, separator: str) -> Iterator[Row]:
    """Every line that holds anything."""
    lines = (match[0] for match in _LINE.finditer(text))
    if separator in _TOKENS:
        tokens = enumerate(map(_TOKENS[separator].findall, lines), 1)
        yield from ((number, [cell.strip('"') for cell in cells]) for number, cells in tokens if cells)
        return
    reader = csv.reader(
        (line.rstrip("\r\n") + "\n" for line in lines), delimiter=separator, skipinitialspace=True
    )
    start = 1
    try:
        for cells in reader:
            if reader.line_num - start > 20:
                raise csv.Error
            if "".join(cells).strip():
                yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {start} opens a quote that does not close, or is far too long. Mend it."
        ) from None
