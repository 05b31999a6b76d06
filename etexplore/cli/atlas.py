"""`etexplore atlas`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import etexplore as ex
from etexplore.cli.console import say, working
from etexplore.errors import check_choice


def atlas(
    source: Annotated[str, Argument(help="'cru' for the CRU CL 1.0 normals, downloaded once.")],
    output: Annotated[Path, Option("--output", "-o", help="The atlas to write (.nc).")],
) -> None:
    """Build an atlas of monthly ET from climate grids.

    \b
    Example:
      etexplore atlas cru -o atlas.nc
    """
    check_choice("source", source, ["cru"])
    with working("Building the atlas"):
        ex.save(ex.build_atlas(ex.datasets.cru()), output)
    say(f"Wrote {output}.")
