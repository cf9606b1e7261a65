"""The curves and the cross-section, redrawn as the model changes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QShowEvent
from PySide6.QtWidgets import QGraphicsItem

from isogal.data.arrays import Extent, FloatArray
from isogal.data.volume import Volume
from isogal.figures.chart import ChartScene, Series
from isogal.figures.model_chart import (
    axis_unit,
    model_figure,
    model_scene,
    solutions_near,
    whole_section,
)
from isogal.modelling.profile.forward import Calculator, Curves, model_warnings
from isogal.modelling.profile.model import Model
from isogal_app.model.editor import ModelEditor
from isogal_app.plots.chart_view import ChartView
from isogal_app.plots.series_items import series_item
from isogal_app.theme import colour
from isogal_app.widgets.paint_errors import catch_paint_errors

_INVITATION = (
    "Draw a profile on the map, or open a table of distances and values.\nThen choose New."
)
Picture = tuple[Model, list[Curves], ChartScene, list[str]]


class SectionCanvas(ChartView):
    redrawn = Signal()

    def __init__(self, editor: ModelEditor) -> None:
        super().__init__(_INVITATION)
        self._editor, self._calculator = editor, Calculator()
        self.model: Model | None = None
        """The model as it is now drawn."""
        self.curves: list[Curves] = []
        self.doubts: list[str] = []
        self.modifiers = Qt.KeyboardModifier.NoModifier
        self._windows: dict[object, Extent] = {}
        self._solutions: list[Series] = []
        self._solutions_from: object = None
        self._items: dict[tuple[int, int], tuple[Series, Any]] = {}
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for signal in (editor.changed, editor.session.scene_changed):
            signal.connect(self._follow_project)
        editor.drafted.connect(self.refresh)

    @property
    def section(self) -> QRectF:
        return self.area(-1) if self.plots else QRectF()

    @property
    def visible_window(self) -> Extent:
        """The part of the section in view, as distances and depths in metres."""
        metres = axis_unit(self.model)[0] if self.model else 1.0
        (first, last), (low, high) = self.plots[-1].vb.viewRange()
        top, bottom = (low, high) if self.shown.charts[-1].y_down else (-high, -low)
        return first * metres, last * metres, top * metres, bottom * metres

    @property
    def pixel(self) -> FloatArray:
        """Metres across and down in one pixel."""
        (first, last, top, bottom), area = self.visible_window, self.section
        return np.array([(last - first) / area.width(), (bottom - top) / area.height()])

    def to_pixels(self, points: ArrayLike) -> FloatArray:
        corner = self.section.topLeft()
        pixels = (np.reshape(points, (-1, 2)) - self.visible_window[::2]) / self.pixel
        return np.asarray(pixels + np.array([corner.x(), corner.y()]))

    def to_section(self, at: QPointF) -> FloatArray:
        offset = at - self.section.topLeft()
        return np.asarray(self.visible_window[::2] + self.pixel * [offset.x(), offset.y()])

    def set_visible_window(self, window: Extent) -> None:
        if model := self._editor.model:
            self._windows[model.id, model.span] = window
            self.refresh()

    def show_all(self) -> None:
        if model := self._editor.model:
            self.set_visible_window(whole_section(model))

    def show_true_scale(self) -> None:
        if self.plots:
            first, last, top, _ = self.visible_window
            self.set_visible_window((first, last, top, top + self.pixel[0] * self.section.height()))

    def figure(self, model: Model) -> Callable[[], ChartScene]:
        """What makes the scene as it is now seen, on a worker."""
        window, solutions = self._windows.get((model.id, model.span)), self._solutions
        return partial(model_figure, model, solutions, window)

    def refresh(self) -> None:
        editor = self._editor
        model, jobs = editor.draft or editor.model, editor.session.jobs
        if model is None:
            jobs.cancel(self)
            self.model, self.curves, self.doubts = None, [], []
            self._draw(ChartScene(charts=()))
        elif self.isVisible():
            key = model.id, model.span
            window = self._windows[key] = self._windows.get(key) or whole_section(model)
            solutions, settled, known = self._solutions, editor.draft is None, self.doubts

            def work() -> Picture:
                curves = self._calculator.curves(model)
                scene = model_scene(model, curves, solutions, window)
                return model, curves, scene, model_warnings(model) if settled else known

            jobs.submit(work, self._arrived, channel=self, lane="draw", patience=2)

    def _arrived(self, picture: Picture) -> None:
        self.model, self.curves, scene, self.doubts = picture
        first, last, top, bottom = (
            value / axis_unit(self.model)[0]
            for value in self._windows[self.model.id, self.model.span]
        )
        # The view may have moved on while this was computed.
        charts = [replace(chart, x_range=(first, last)) for chart in scene.charts]
        y_range = (top, bottom) if charts[-1].y_down else (-bottom, -top)
        charts[-1] = replace(charts[-1], y_range=y_range)
        if self._editor.draft is not None and len(charts) == len(self.shown.charts):
            # Scales hold still under a drag, so that the eye can follow the curve.
            pairs = zip(charts, self.shown.charts, strict=True)
            charts[:-1] = [replace(new, y_range=old.y_range) for new, old in pairs][:-1]
        self._draw(replace(scene, charts=tuple(charts)))

    def _draw(self, scene: ChartScene) -> None:
        """Touch only the series that differ, since a drag changes few."""
        if [chart.y_down for chart in scene.charts] != [c.y_down for c in self.shown.charts]:
            for (index, _), (_, item) in self._items.items():
                self.plots[index].vb.removeItem(item)
            self._items = {}
            self._arrange(scene)
        self.shown, old, self._items = scene, self._items, {}
        self._make_room_for_legends()
        # What stands still under a drag is painted once and then copied.
        modes = QGraphicsItem.CacheMode
        still = modes.NoCache if self._editor.draft is None else modes.DeviceCoordinateCache
        for index, (plot, chart) in enumerate(zip(self.plots, scene.charts, strict=True)):
            unchanged = [plot.getAxis("left"), plot.getAxis("bottom")]
            plot.getAxis("left").set_caption(chart.y_label)
            plot.getAxis("bottom").set_caption(chart.x_label)
            if plot.vb.viewRange() != [list(chart.x_range or ()), list(chart.y_range or ())]:
                plot.vb.setRange(xRange=chart.x_range, yRange=chart.y_range, padding=0)
            for order, series in enumerate(chart.series):
                before, item = old.get((index, order), (None, None))
                alike = before is not None and _series_appearance(before) == _series_appearance(
                    series
                )
                if before is not None and alike and _same_place(before, series):
                    unchanged.append(old.pop((index, order))[1])
                elif item is not None and alike and series.kind in ("line", "polygon"):
                    del old[index, order]
                    item.setCacheMode(modes.NoCache)
                    item.setData(series.x, series.y)
                else:
                    item = series_item(series)
                    item.setZValue(order + 1)
                    plot.vb.addItem(item, ignoreBounds=True)
                self._items[index, order] = series, item
            for item in unchanged:
                if item.cacheMode() != still:
                    item.setCacheMode(still)
        for (index, _), (_, item) in old.items():
            self.plots[index].vb.removeItem(item)
        self.viewport().update()
        self.redrawn.emit()

    def _rebuild(self, scene: ChartScene) -> None:
        super()._rebuild(scene)
        for plot in self._built:
            plot.vb.disableAutoRange()
            plot.vb.setAutoVisible(y=False)
            plot.vb.setMouseEnabled(True, plot is self._built[-1])
            plot.vb.sigRangeChangedManually.connect(self._moved)

    def _moved(self) -> None:
        self.set_visible_window(self.visible_window)

    def _follow_project(self) -> None:
        session, model = self._editor.session, self._editor.model
        profile = self._editor.line
        layers = [
            layer
            for layer in session.scene_layers()
            if "depth" in getattr(layer.data, "names", ()) or isinstance(layer.data, Volume)
        ]
        made_from = model and (profile, layers, model.surveys[0].height)
        if self.isVisible() and made_from != self._solutions_from:
            self._solutions_from, self._solutions = made_from, []
            session.jobs.cancel((self, "solutions"))
            if model and profile and layers:
                session.jobs.submit(
                    lambda: solutions_near(model, profile, layers),
                    self._take_solutions,
                    channel=(self, "solutions"),
                    lane="draw",
                )
        self.refresh()

    def _take_solutions(self, solutions: list[Series]) -> None:
        self._solutions = solutions
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_project()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.modifiers = event.modifiers()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.modifiers = event.modifiers()
        if self._holder is None:
            super().mouseMoveEvent(event)
        else:
            # Painting waits for the new curves, which halves the work of a drag.
            self._holder.drag(event.position())
            self.hovered.emit(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.modifiers = event.modifiers()
        super().keyPressEvent(event)

    @catch_paint_errors
    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        super().drawForeground(painter, rect)
        if self.plots:
            across, down = self.pixel
            painter.setFont(self.font())
            painter.setPen(colour("faint"))
            painter.drawText(
                self.section.adjusted(5, 0, 0, -3),
                Qt.AlignmentFlag.AlignBottom,
                f"Vertical exaggeration {float(f'{across / down:.2g}'):g}×",
            )


def _series_appearance(series: Series) -> object:
    return series.kind, series.colour, series.dashed, series.size, id(series.colours)


def _same_place(old: Series, new: Series) -> bool:
    return np.array_equal(old.x, new.x) and np.array_equal(old.y, new.y)
