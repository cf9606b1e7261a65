"""A map with true aspect: axes, layers, furniture, and the tools that act on it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QPainter

from isogal.data.arrays import Extent
from isogal.data.coordinate_system import CoordinateSystem
from isogal.figures import furniture
from isogal.figures.extents import to_map_coordinates
from isogal.figures.graticule import graticule
from isogal.figures.raster import PixelFrame
from isogal.figures.scene import SceneLayer, whole_extent
from isogal_app.jobs import Jobs
from isogal_app.map_view import symbols
from isogal_app.map_view.graticule import paint_graticule
from isogal_app.map_view.layer_images import LayerImages
from isogal_app.map_view.tool_host import ToolHost
from isogal_app.plots.axis import RoundAxis
from isogal_app.theme import colour
from isogal_app.widgets.paint_errors import catch_paint_errors

_FIT_MARGIN, _TICK_SPACING = 0.015, 130


class MapCanvas(ToolHost):
    view_changed = Signal()

    def __init__(self, jobs: Jobs, bare: bool = False) -> None:
        """A `bare` canvas has no axes and no north arrow."""
        super().__init__()
        self.place, self.scale_bar, self.north_arrow = CoordinateSystem(), True, not bare
        self.graticule = not bare
        # The map is drawn with north up, whichever way the axes of the data run.
        self.data_system = self.place
        self.swipe: float | None = None
        """If set, the top layer shows only left of this share of the width."""
        self.images = LayerImages(jobs, self)
        self.frame: PixelFrame | None = None
        self._fitted: Extent | None = None
        self._axes = {
            side: RoundAxis(side, spacing=_TICK_SPACING, upright=side == "left")
            for side in ("left", "bottom")
        }
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0, lockAspect=True)
        self.plot = pg.PlotItem(viewBox=self.box, axisItems=self._axes, enableMenu=False)
        self.plot.hideButtons()
        # The graticule's labels lie above the map and to its right.
        edge = self.fontMetrics().height()
        self.plot.layout.setContentsMargins(*((1,) * 4 if bare else (2, edge, edge, 0)))
        self.plot.showAxes(not bare and (True, False, False, True))
        self.setCentralItem(self.plot)
        self.box.disableAutoRange()
        self.box.sigRangeChanged.connect(self._follow_view)
        self.box.sigResized.connect(self._resized)
        self.box.sigRangeChangedManually.connect(self._release_fit)
        self.images.updated.connect(self.viewport().update)

    @property
    def extent(self) -> Extent:
        (west, east), (south, north) = self.box.viewRange()
        return float(west), float(east), float(south), float(north)

    @property
    def area(self) -> QRectF:
        """Where the map lies in the widget."""
        area: QRectF = self.box.mapRectToScene(self.box.rect())
        return area

    def extent_in_view(self) -> Extent:
        """The part of the view that holds data, which is what a figure should show."""
        view = self.extent
        whole = whole_extent(self.images.showing, self.place) or view
        west, south = max(view[0], whole[0]), max(view[2], whole[2])
        east, north = min(view[1], whole[1]), min(view[3], whole[3])
        return (west, east, south, north) if west < east and south < north else view

    def display(self, layers: Sequence[SceneLayer], place: CoordinateSystem) -> None:
        self.data_system, place = place, place.upright
        moved, self.place = place != self.place, place
        self._axes["bottom"].set_caption(furniture.lower_axis_label(place))
        self._axes["left"].set_caption(furniture.axis_labels(place)[1])
        if moved:
            self._follow_view()
        self.images.set_layers(layers, all_showing=self.swipe is not None)

    def fit(self, extent: Extent | None = None) -> None:
        """Show `extent`, or all the layers, and keep doing so as the widget is resized."""
        extent = extent or whole_extent(self.images.showing, self.place)
        if extent is not None:
            size = max(extent[1] - extent[0], extent[3] - extent[2])
            self.box.setLimits(minXRange=size / 1e5, maxXRange=size * 1e3)
            self.look_at(extent, _FIT_MARGIN)
            self._fitted = extent

    def look_at(self, extent: Extent, margin: float = 0) -> None:
        self._fitted = None
        self.box.setAspectLocked(True, 1 / furniture.aspect(self.place, extent))
        self.box.setRange(xRange=extent[:2], yRange=extent[2:], padding=margin)

    def zoom(self, factor: float) -> None:
        self._fitted = None
        self.box.scaleBy((1 / factor, 1 / factor))

    def to_map(self, at: QPointF) -> tuple[float, float]:
        (west, east, south, north), area = self.extent, self.area
        across, down = (at.x() - area.left()) / area.width(), (at.y() - area.top()) / area.height()
        return west + across * (east - west), north - down * (north - south)

    def to_pixels(self, points: ArrayLike, place: CoordinateSystem | None = None) -> Any:
        """(x, y) points of `place`, or of the map, as an array of positions in the widget."""
        (west, east, south, north), area = self.extent, self.area
        x, y = np.reshape(np.asarray(points, dtype=float), (-1, 2)).T
        x, y = to_map_coordinates(x, y, place or self.place, self.place, self.extent)
        across, down = (x - west) / (east - west), (north - y) / (north - south)
        return np.column_stack(
            [area.left() + across * area.width(), area.top() + down * area.height()]
        )

    def to_screen(self, points: ArrayLike, place: CoordinateSystem | None = None) -> list[QPointF]:
        return [
            QPointF(x, y)
            for x, y in np.nan_to_num(self.to_pixels(points, place), nan=-1e6).tolist()
        ]

    @catch_paint_errors
    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, colour("base"))
        area, layers = self.area, self.images.showing
        painter.save()
        painter.setClipRect(area)
        if self.swipe is None:
            self.images.draw(painter, area, layers)
        else:
            self.images.draw(painter, area, layers[:-1])
            painter.setClipRect(area.adjusted(0, 0, (self.swipe - 1) * area.width(), 0))
            painter.fillRect(area, colour("base"))
            self.images.draw(painter, area, layers[-1:])
        painter.restore()

    @catch_paint_errors
    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        area, extent = self.area, self.extent
        painter.save()
        painter.setFont(self.font())
        if self.images.showing and self.graticule and not area.isEmpty():
            counts = (max(side / _TICK_SPACING, 2.5) for side in (area.width(), area.height()))
            paint_graticule(painter, area, extent, graticule(self.place, extent, *counts))
        painter.setPen(colour("line"))
        painter.drawRect(area)
        painter.setClipRect(area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for tool in reversed(self.tools):
            painter.setFont(self.font())
            tool.paint(painter)
        painter.setFont(self.font())
        if self.images.showing and self.scale_bar:
            symbols.scale_bar(painter, area, *furniture.scale_bar(self.place, extent))
        if self.images.showing and self.north_arrow:
            symbols.north_arrow(painter, area, furniture.north_bearing(self.place, extent))
        painter.restore()

    def _release_fit(self) -> None:
        self._fitted = None

    def _resized(self) -> None:
        if self._fitted is not None:
            self.fit(self._fitted)
        self._follow_view()

    def _follow_view(self) -> None:
        area, ratio = self.area, self.devicePixelRatioF()
        if min(area.width(), area.height()) >= 4:
            self.frame = PixelFrame(
                self.extent, round(area.width() * ratio), round(area.height() * ratio), self.place
            )
            self.images.set_frame(self.frame, ratio)
            self.viewport().update()
            self.view_changed.emit()
