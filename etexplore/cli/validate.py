"""`etexplore validate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import etexplore as ex
from etexplore.cli import options
from etexplore.cli.console import working
from etexplore.cli.reading import Reading, with_reading_options
from etexplore.validation.report import markdown, validation_table


@with_reading_options
def validate(
    reading: Reading,
    stations: Annotated[
        Path | None, Argument(help="A file or a folder. Default: the bundled stations.")
    ] = None,
    atlas: options.Atlas = None,
    threshold: options.Threshold = None,
    scheme: options.Scheme = "pwa",
    crop: options.Crop = "short",
    adjust: Annotated[
        bool, Option("--adjust", help="Score each station on the map adjusted to all the others.")
    ] = False,
) -> None:
    """Score the standard and the map's coefficients against ASCE at stations.

    \b
    Examples:
      etexplore validate
      etexplore validate wmo_sheets/ --adjust
    """
    weather = None if stations is None else reading.read([stations])
    with working("Scoring stations"):
        table = ex.validate(
            weather, options.load_atlas(atlas), crop=crop, adjust=adjust, threshold=threshold, scheme=scheme
        )
    print(markdown(validation_table(table)))
    print("\nErrors of mean months, in mm/month; for radiation, in MJ/m2/day.")
