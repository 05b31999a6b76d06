"""The `etexplore` command."""

import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from etexplore._version import __version__
from etexplore.cli.atlas import atlas
from etexplore.cli.coefficients import coefficients
from etexplore.cli.console import say
from etexplore.cli.methods import methods
from etexplore.cli.validate import validate
from etexplore.errors import InputError, InputWarning

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in (coefficients, atlas, validate, methods):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"etexplore {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Reference evapotranspiration (ET), and local coefficients for its simple formulas."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input gives one line on stderr, and exit status 2."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="etexplore")
        except InputError as error:
            say(f"Error: {' '.join(str(error).split())}")
            sys.exit(2)


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    say(f"Warning: {message}")
