"""Messages and progress go to stderr, so that stdout holds only results."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn


def say(message: str) -> None:
    print(message, file=sys.stderr)


@contextmanager
def working(description: str) -> Iterator[None]:
    """A moving bar and a clock, on a terminal."""
    console = Console(stderr=True)
    columns = (TextColumn(description, markup=False), BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        progress.add_task(description, total=None)
        yield
