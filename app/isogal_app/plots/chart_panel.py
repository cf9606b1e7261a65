"""Charts of the selected layer: histogram and cross-plot, strike rose, or the power spectrum."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QToolButton, QWidget

from isogal.data.lines import Lines
from isogal.data.table import Table, numeric_names
from isogal.data.volume import Volume, attachment
from isogal.figures.chart import ChartScene
from isogal.figures.data_charts import misfit_scene, rose_scene, table_scene, usual_axes
from isogal.project.state import Derivation
from isogal_app.plots.chart_view import ChartView
from isogal_app.plots.spectrum_tool import SPECTRAL, SpectrumTool
from isogal_app.session import PREVIEW, Session
from isogal_app.widgets.basics import (
    Choice,
    button,
    column,
    label,
    row,
    small_toolbar,
    widget_with_layout,
)

_INVITATION = "Select depth solutions, lines, a power spectrum or an inversion to chart them."


class ChartPanel(QWidget):
    preview_adjusted = Signal(object)
    """New parameters for the filter being previewed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._made_from: object = None
        self._layer_id = ""
        self.chart = ChartView(_INVITATION)
        self.x_choice, self.y_choice = Choice(), Choice()
        self._axes = widget_with_layout(row(self.y_choice, label("against"), self.x_choice))
        self.spectrum = SpectrumTool(session, self.chart, self._segment_chosen)
        self.keep = button("Add depth as layer", self._keep_depth)
        self.add_fit, self.tools = QToolButton(), small_toolbar()
        self.header = widget_with_layout(row(self._axes, self.keep, self.add_fit, self.tools))
        column(self.chart, on=self)
        for choice in (self.x_choice, self.y_choice):
            choice.setMinimumContentsLength(10)
            choice.activated.connect(self._refresh)
        for signal in (session.selection_changed, session.scene_changed):
            signal.connect(self._refresh)

    def offer_for_volumes(self, action: QAction) -> None:
        self.add_fit.setDefaultAction(action)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        layer, derivation = self._session.focus() or (None, None)
        data = layer and layer.data
        spectral = derivation is not None and derivation.operation in SPECTRAL
        self._axes.setVisible(isinstance(data, Table) and not spectral)
        self.keep.setVisible(
            spectral and derivation is not None and derivation.operation == SPECTRAL[0]
        )
        if layer and isinstance(data, Table):
            known = self._layer_id == layer.id and self.x_choice.value() in data
            for choice, usual in zip(
                (self.x_choice, self.y_choice), usual_axes(layer, data), strict=True
            ):
                choice.offer((name, name) for name in numeric_names(data))
                if not known:
                    choice.set_value(usual)
        self._layer_id = layer.id if layer else ""
        x, y = self.x_choice.value(), self.y_choice.value()
        misfit = attachment(data, "misfit") if isinstance(data, Volume) else None
        self.add_fit.setVisible(misfit is not None and self._layer_id != PREVIEW)
        made_from = (layer, x, y) if isinstance(data, Table | Lines) else (misfit,)
        if made_from == self._made_from:
            return
        self._made_from = made_from
        self._session.jobs.cancel(self)
        self.spectrum.follow(derivation if spectral else None)
        if layer and isinstance(data, Table) and not spectral:
            self._draw(lambda: table_scene(layer, data, x, y))
        elif isinstance(data, Lines):
            self._draw(lambda: rose_scene(data))
        elif misfit is not None:
            self._draw(lambda: misfit_scene(misfit))
        elif not spectral:
            self.chart.display(ChartScene(charts=()))

    def _draw(self, make: Callable[[], ChartScene]) -> None:
        self._session.jobs.submit(make, self.chart.display, channel=self, lane="draw")

    def _segment_chosen(self, fit: Derivation) -> None:
        layer, derivation = self._session.focus() or (None, None)
        if layer and derivation and derivation.operation == fit.operation:
            if layer.id == PREVIEW:
                self.preview_adjusted.emit(fit.parameters)
            else:
                self._session.edit(layer.id, fit)

    def _keep_depth(self) -> None:
        if self.spectrum.fit is not None:
            self._session.derive([("Spectral depth", self.spectrum.fit)])
