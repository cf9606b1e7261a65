"""A chart scene drawn with pyqtgraph."""

from dataclasses import replace
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from isogal.figures.chart import MUTED, Chart, ChartScene
from isogal_app.map_view.tool_host import ToolHost
from isogal_app.plots.axis import RoundAxis
from isogal_app.plots.series_items import series_item
from isogal_app.theme import colour
from isogal_app.widgets.paint_errors import catch_paint_errors

_LEAST_HEIGHT, _KEY_WIDTH = 44, 26


class ChartView(ToolHost):
    """Drag and scroll to look closer; double-click to see all again."""

    def __init__(self, placeholder: str = "") -> None:
        super().__init__()
        self.placeholder = placeholder
        self.shown = ChartScene(charts=())
        self.plots: list[Any] = []
        self._built: list[Any] = []
        self._built_for: object = None
        self._legend_rooms: tuple[int, list[int]] | None = None
        self.cursor_x: float | None = None
        self._layout = pg.GraphicsLayout()
        self._layout.layout.setSpacing(5)
        self.setCentralItem(self._layout)

    def display(self, scene: ChartScene, keep_view: bool = False) -> None:
        if _skeleton(scene) != _skeleton(self.shown):
            self._arrange(scene)
            keep_view = False
        self.shown = scene
        self._make_room_for_legends()
        for plot, chart in zip(self.plots, scene.charts, strict=True):
            plot.clear()
            plot.getAxis("left").set_caption(chart.y_label)
            plot.getAxis("bottom").set_caption(chart.x_label)
            for series in chart.series:
                plot.addItem(series_item(series))
        if not keep_view:
            self.show_all()
        self.viewport().update()

    def show_all(self) -> None:
        for plot, chart in zip(self.plots, self.shown.charts, strict=True):
            if self.shown.stacked:
                plot.vb.setLimits(
                    xMin=chart.x_range and chart.x_range[0], xMax=chart.x_range and chart.x_range[1]
                )
            plot.vb.autoRange()
            plot.vb.setRange(
                xRange=chart.x_range or plot.vb.viewRange()[0], yRange=chart.y_range, padding=0
            )
            if chart.y_range is None and self.shown.stacked:
                plot.vb.enableAutoRange(y=True)

    def as_seen(self) -> ChartScene:
        """The scene with the axes as they now stand, for a figure."""
        charts = []
        for plot, chart in zip(self.plots, self.shown.charts, strict=True):
            x_range, y_range = map(tuple, plot.vb.viewRange())
            charts.append(
                chart if chart.diagram else replace(chart, x_range=x_range, y_range=y_range)
            )
        return replace(self.shown, charts=tuple(charts))

    def set_cursor(self, x: float | None) -> None:
        self.cursor_x = x
        self.viewport().update()

    def area(self, index: int) -> QRectF:
        box = self.plots[index].vb
        area: QRectF = box.mapRectToScene(box.rect())
        return area

    def to_data(self, at: QPointF, index: int = 0) -> tuple[float, float]:
        point = self.plots[index].vb.mapSceneToView(at)
        return point.x(), point.y()

    def to_screen(self, x: float, y: float, index: int = 0) -> QPointF:
        point: QPointF = self.plots[index].vb.mapViewToScene(QPointF(x, y))
        return point

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if not any(tool.double_click(event.position()) for tool in self.tools):
            self.show_all()
        self.viewport().update()

    @catch_paint_errors
    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, colour("base"))

    @catch_paint_errors
    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        painter.save()
        painter.setFont(self.font())
        painter.setPen(colour("faint"))
        if not self.plots:
            painter.drawText(
                self.rect(),
                Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                self.placeholder,
            )
        for index, chart in enumerate(self.shown.charts):
            self._annotate(painter, index, chart)
        for side, name in zip(
            (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight), self.shown.ends, strict=True
        ):
            if name and self.plots:
                painter.setPen(colour("text"))
                painter.drawText(
                    QRectF(self.area(0).left(), 0, self.area(0).width(), 40), side, name
                )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for tool in reversed(self.tools):
            tool.paint(painter)
        painter.restore()

    def _annotate(self, painter: QPainter, index: int, chart: Chart) -> None:
        area = self.area(index)
        painter.setPen(colour("line"))
        if not chart.diagram:
            painter.drawRect(area)
        verticals = [(x, QPen(QColor(MUTED), 1, Qt.PenStyle.DashLine)) for x in chart.guides]
        if self.cursor_x is not None:
            verticals.append((self.cursor_x, QPen(colour("text"))))
        for x, pen in verticals:
            across = self.to_screen(x, 0, index).x()
            if area.left() <= across <= area.right():
                painter.setPen(pen)
                painter.drawLine(QPointF(across, area.top()), QPointF(across, area.bottom()))
        painter.setPen(colour("text"))
        for x, y, text in chart.texts:
            if area.contains(centre := self.to_screen(x, y, index)):
                painter.drawText(
                    QRectF(centre.x() - 200, centre.y() - 20, 400, 40),
                    Qt.AlignmentFlag.AlignCenter,
                    text,
                )
        self._paint_legend(painter, area, chart, inset=26 if any(self.shown.ends) else 0)

    def _paint_legend(self, painter: QPainter, area: QRectF, chart: Chart, inset: int) -> None:
        """Above the plot, where it covers no curve. Short names leave their room to long ones."""
        metrics, named = painter.fontMetrics(), [series for series in chart.series if series.name]
        right, room, names = area.right() - inset, area.width() - 2 * inset, {}
        for done, series in enumerate(sorted(named, key=lambda series: len(series.name))):
            share = int(room / (len(named) - done)) - _KEY_WIDTH
            names[series] = metrics.elidedText(series.name, Qt.TextElideMode.ElideMiddle, share)
            room -= metrics.horizontalAdvance(names[series]) + _KEY_WIDTH
        for series in reversed(named):
            width = metrics.horizontalAdvance(names[series]) + _KEY_WIDTH
            box = QRectF(right - width, area.top() - metrics.height() - 1, width, metrics.height())
            key = QPointF(box.left() + 14, box.center().y())
            pen = QPen(QColor(series.colour), 2.5, c=Qt.PenCapStyle.FlatCap)
            pen.setDashPattern([2, 1] if series.dashed else [])
            if series.kind == "points":
                painter.setPen(QPen(pen.color(), 6, c=Qt.PenCapStyle.RoundCap))
                painter.drawPoint(key)
            else:
                painter.setPen(pen)
                painter.drawLine(key - QPointF(7, 0), key + QPointF(7, 0))
            painter.setPen(colour("text"))
            text = box.adjusted(_KEY_WIDTH - 1, 0, 2, 0)
            painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, names[series])
            right -= width

    def _make_room_for_legends(self) -> None:
        scene, line = self.shown, self.fontMetrics().height()
        on_top = scene.charts[:1] if scene.stacked else scene.charts
        headed = any(scene.ends) or any(map(_has_legend, on_top))
        top = line + 1 if headed else 8
        rooms = [line * _has_legend(chart) for chart in scene.charts[len(on_top) :]]
        if self._legend_rooms == (top, rooms):
            return
        self._legend_rooms = top, rooms
        self._layout.layout.setContentsMargins(2, top, 14, 0)
        stacked = zip(self.plots, scene.charts, [0, *rooms], strict=False) if scene.stacked else ()
        for plot, chart, room in stacked:
            around = room + plot.getAxis("bottom").maximumHeight()
            plot.layout.setContentsMargins(1, max(room - 4, 1), 1, 1)
            plot.setPreferredHeight(around + _LEAST_HEIGHT * chart.weight)
            plot.setMinimumHeight(around + 20)

    def _arrange(self, scene: ChartScene) -> None:
        # pyqtgraph would go on sending a drag to the plot that it began on.
        self.sceneObj.dragItem = None
        for plot in self.plots:
            plot.clear()
        # Plots are slow to make, so an empty scene only hides them.
        self._layout.setVisible(bool(scene.charts))
        if scene.charts and _skeleton(scene) != self._built_for:
            self._rebuild(scene)
        self.plots, self._legend_rooms = self._built if scene.charts else [], None
        rows = len(scene.charts) if scene.stacked else 1
        self.setMinimumHeight(3 * self.fontMetrics().height() + _LEAST_HEIGHT * rows)

    def _rebuild(self, scene: ChartScene) -> None:
        for plot in self._built:
            plot.vb.setXLink(None)
        self._layout.clear()
        self._built, self._built_for = [], _skeleton(scene)
        grid = self._layout.layout
        for index in range(max(grid.rowCount(), grid.columnCount())):
            grid.setRowStretchFactor(index, 0)
            grid.setColumnStretchFactor(index, 0)
        for index, chart in enumerate(scene.charts):
            axes = {
                "left": RoundAxis("left", 38, grid=True),
                "bottom": RoundAxis("bottom", 110, grid=True),
            }
            plot = pg.PlotItem(axisItems=axes, enableMenu=False)
            plot.hideButtons()
            plot.vb.invertY(chart.y_down)
            plot.vb.setDefaultPadding(0.06)
            if chart.diagram:
                plot.showAxes(False)
                plot.vb.setAspectLocked(True)
                plot.vb.setMouseEnabled(False, False)
            self._layout.addItem(plot, *((index, 0) if scene.stacked else (0, index)))
            if scene.stacked:
                plot.vb.setMouseEnabled(True, chart.y_down)
                plot.vb.setAutoVisible(y=not chart.y_down)
                last = chart is scene.charts[-1]
                foot = axes["bottom"].maximumHeight() if last else 1
                axes["bottom"].setHeight(foot)
                grid.setRowStretchFactor(index, round(4 * chart.weight))
                if self._built:
                    plot.setXLink(self._built[0])
            else:
                grid.setColumnStretchFactor(index, round(4 * chart.weight))
            self._built.append(plot)


def _skeleton(scene: ChartScene) -> object:
    charts = [(c.y_down, c.diagram, c.weight) for c in scene.charts]
    return scene.stacked, any(scene.ends), charts


def _has_legend(chart: Chart) -> bool:
    return any(series.name for series in chart.series)
