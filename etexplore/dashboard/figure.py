"""A figure that is updated in place."""

from collections.abc import Callable, Hashable

import holoviews as hv
import panel as pn


class LiveFigure(pn.viewable.Viewer):
    """Sends the browser only new data, so that redrawing is quick and the zoom stays."""

    def __init__(self, on_tap: Callable[[float, float], None] | None = None) -> None:
        super().__init__()
        self._pane = pn.pane.HoloViews(sizing_mode="stretch_width", linked_axes=False, margin=(0, 4))
        self._on_tap = on_tap
        self._pipe: hv.streams.Pipe | None = None
        self._kind: Hashable = None

    def show(self, figure: hv.Overlay, kind: Hashable = None) -> None:
        """Draw the figure. A change of `kind`, for other axes or legends, builds it anew."""
        if self._pipe is not None and kind == self._kind:
            self._pipe.send(figure)
            return
        self._pipe, self._kind = hv.streams.Pipe(data=figure), kind
        taps = [hv.streams.Tap(subscribers=[self._tapped])] if self._on_tap else []
        self._pane.object = hv.DynamicMap(lambda data, **tap: data, streams=[self._pipe, *taps], cache_size=1)

    def _tapped(self, x: float | None, y: float | None) -> None:
        if self._on_tap and x is not None and y is not None:
            self._on_tap(x, y)

    def __panel__(self) -> pn.pane.HoloViews:
        return self._pane
