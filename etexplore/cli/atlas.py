"""`etexplore atlas`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import etexplore as ex
from etexplore.cli import options
from etexplore.cli.console import working
from etexplore.cli.reading import Reading, with_reading_options
from etexplore.io.saved import check_destination


@with_reading_options
def atlas(
    reading: Reading,
    files: Annotated[
        list[Path],
        Argument(metavar="cru|FILE...", help="Your grids, or 'cru' for CRU CL 1.0, downloaded once."),
    ],
    output: Annotated[Path, Option("--output", "-o", help="The atlas to write: .nc or .zarr.")],
    method: Annotated[list[str] | None, Option(help="A method to hold besides the five core ones.")] = None,
) -> None:
    """Build an atlas of monthly ET from climate grids that have everything that ASCE needs.

    \b
    Examples:
      etexplore atlas cru -o atlas.nc
      etexplore atlas worldclim/ -o atlas.zarr
    """
    check_destination(output, atlas=True)
    options.refuse_to_overwrite(output, files)
    if files == [Path("cru")]:
        with working("Fetching CRU CL 1.0"):
            climate = ex.datasets.cru()
    else:
        climate = reading.read(files)
    with working("Building the atlas"):
        result = ex.build_atlas(climate, method or ())
    options.write(result, output)
