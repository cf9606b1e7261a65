"""The pyqtgraph item that draws each kind of series."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from isogal.figures.chart import MUTED, Series
from isogal_app.widgets.paint_errors import catch_paint_errors
from isogal_app.widgets.polygons import polygon_of

_MOST_POINTS = 20_000


def series_item(series: Series) -> Any:
    ink = QColor(series.colour)
    if series.kind == "line":
        style = Qt.PenStyle.DashLine if series.dashed else Qt.PenStyle.SolidLine
        pen = pg.mkPen(ink, width=max(series.size / 2.4, 1), style=style)
        curve = pg.PlotCurveItem(series.x, series.y, pen=pen, connect="finite", antialias=True)
        curve.setSegmentedLineMode("off" if series.dashed else "on")
        return curve
    if series.kind == "image":
        image = pg.ImageItem(series.colours, axisOrder="row-major", levels=(0, 255))
        image.setRect(
            QRectF(QPointF(series.x[0], series.y[0]), QPointF(series.x[-1], series.y[-1]))
        )
        image.setZValue(-1)
        return image
    if series.kind == "points":
        known = np.flatnonzero(np.isfinite(series.x) & np.isfinite(series.y))
        rows = known[:: max(-(-known.size // _MOST_POINTS), 1)]
        return _Dots(series, rows)
    fill = QColor(ink)
    fill.setAlpha(190)
    if series.kind == "bars":
        return pg.BarGraphItem(
            x0=series.x[:-1], x1=series.x[1:], height=series.y, brush=fill, pen=pg.mkPen(None)
        )
    x, y = np.append(series.x, series.x[:1]), np.append(series.y, series.y[:1])
    return pg.PlotCurveItem(
        x, y, pen=pg.mkPen(ink), brush=fill, fillLevel="enclosed", antialias=True
    )


class _Dots(pg.GraphicsObject):  # type: ignore[misc]
    """Coloured points drawn a colour at a time; pyqtgraph's own takes a brush for each point."""

    def __init__(self, series: Series, rows: Any) -> None:
        super().__init__()
        self._x, self._y, self._size = series.x[rows], series.y[rows], series.size * 4 / 3
        self._errors = None if series.errors is None else np.nan_to_num(series.errors[rows])
        self._bar_ink = QColor(MUTED)
        self._bar_ink.setAlphaF(series.bar_opacity)
        self._groups = [(QColor(series.colour), np.arange(rows.size))] if rows.size else []
        if series.colours is not None and rows.size:
            packed = np.ascontiguousarray(series.colours[rows]).view(np.uint32).ravel()
            _, first, group = np.unique(packed, return_index=True, return_inverse=True)
            members = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
            self._groups = [
                (QColor(*series.colours[rows[first[i]]].tolist()), members[i])
                for i in np.argsort(first)
            ]

    def dataBounds(self, axis: int, **_: Any) -> tuple[float | None, float | None]:
        values = (self._x, self._y)[axis]
        if axis and self._errors is not None:
            values = np.concatenate([values - self._errors, values + self._errors])
        return (float(values.min()), float(values.max())) if values.size else (None, None)

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    @catch_paint_errors
    def paint(self, painter: QPainter, *_: Any) -> None:
        to = painter.transform()
        x, y = to.m11() * self._x + to.dx(), to.m22() * self._y + to.dy()
        painter.resetTransform()
        few = x.size <= 3000
        if self._errors is not None:
            painter.setPen(QPen(self._bar_ink, 1))
            bars = np.column_stack([x, y - to.m22() * self._errors, x, y + to.m22() * self._errors])
            painter.drawLines([QLineF(*bar) for bar in bars[:: x.size // 2000 + 1].tolist()])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, few)
        cap = Qt.PenCapStyle.RoundCap if few else Qt.PenCapStyle.SquareCap
        places = np.column_stack([x, y])
        passes = [(ink, self._size * (1 if few else 0.6), rows) for ink, rows in self._groups]
        if few and len(passes) > 1:
            # A rim, since a colour scale has shades that vanish on either theme's ground.
            passes.insert(0, (QColor(MUTED), self._size + 1.5, np.arange(x.size)))
        for ink, size, members in passes:
            painter.setPen(QPen(ink, size, c=cap))
            painter.drawPoints(polygon_of(places[members]))
