"""Breakdowns by climate."""

import holoviews as hv
import numpy as np
import xarray as xr

from etexplore.evaluation.classes import names_of
from etexplore.evaluation.zones import summarize
from etexplore.plots.scales import class_colours, scale_for
from etexplore.plots.style import INK, frame, group_label, label_of, literal


def box_plot(
    values: xr.DataArray, by: xr.DataArray, *, title: str | None = None, height: int = 320
) -> hv.Overlay:
    """A map's spread in each class of `by`, weighted by area: median, middle half, and 5 to 95%.

    A coefficient's standard value is the dashed line.
    """
    names = names_of(by)
    table = summarize(values, by).astype(float).reset_index()
    x = np.array([names.index(zone) for zone in table["zone"]], float)
    colours = np.array(class_colours(tuple(names)))[x.astype(int)]
    table = table.assign(left=x - 0.3, right=x + 0.3, colour=colours)
    boxes = hv.Rectangles(
        table, ["left", "p25", "right", "p75"], ["colour", "zone", "median", "mean", "share"]
    ).opts(
        color="colour",
        line_color=INK,
        hover_tooltips=[
            ("", "@zone"),
            ("median", "@median{0.[00000]}"),
            ("mean", "@mean{0.[00000]}"),
            ("share of the area", "@share{0.0}%"),
        ],
    )
    strokes = [
        (x, table["p05"], x, table["p25"]),
        (x, table["p75"], x, table["p95"]),
        (table["left"], table["median"], table["right"], table["median"]),
    ]
    layers = [boxes, hv.Segments(np.hstack([np.array(s) for s in strokes]).T).opts(color=INK, line_width=1.5)]
    limits = {}
    if "standard" in values.attrs:
        standard, scale = values.attrs["standard"], scale_for(values)
        layers.append(hv.HLine(standard).opts(color=INK, line_width=1, line_dash="dashed"))
        limits = {"ylim": (scale.low, standard + 1.9 * (scale.high - standard))}
    return hv.Overlay(layers).opts(
        **frame(height, title=literal(title or f"By {by.attrs.get('long_name', 'zone')}")),
        **limits,
        xlim=(-0.6, len(names) - 0.4),
        xticks=[(i, group_label(name).replace(" ", "\n", 1)) for i, name in enumerate(names)],
        xrotation=90 if len(names) > 12 else 0,
        xlabel="",
        yformatter="%g",
        ylabel=f"{values.attrs['symbol']} (dashed: standard)"
        if "symbol" in values.attrs
        else label_of(values),
        show_grid=True,
        show_legend=False,
    )
