"""The project's map: the canvas, its colour bars and its tools, following the session."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, Signal
from PySide6.QtWidgets import QWidget

from isogal.data.coordinate_system import CoordinateSystem
from isogal.figures.extents import on_same_side
from isogal.figures.scene import colour_bars, extent_of, legend_entries, whole_extent
from isogal_app.map_view.canvas import MapCanvas
from isogal_app.map_view.colour_bars import ColourBars
from isogal_app.map_view.interpretation import STYLES, InterpretationTool
from isogal_app.map_view.label_tool import LabelTool
from isogal_app.map_view.legend import Legend
from isogal_app.map_view.profile_tool import ProfileTool
from isogal_app.map_view.readout import readout
from isogal_app.map_view.row_picker import RowPicker
from isogal_app.map_view.sketch import Point, Shape, Sketch
from isogal_app.session import Session
from isogal_app.widgets.basics import column, row

_SHAPES: dict[str, Shape] = {
    "ruler": "ruler",
    "profile": "path",
    "fault": "path",
    "contact": "path",
}
_HINTS = {
    "path": "Drag a straight line, or click each bend and double-click to finish. Esc cancels.",
    "ruler": "Drag, or click point by point, to measure. Esc puts the ruler away.",
    "box": "Drag a box. Esc cancels.",
    "polygon": "Click each corner and double-click to finish. Esc cancels.",
}


class MapView(QWidget):
    said = Signal(str)
    """What lies under the pointer."""
    hinted = Signal(str)
    tool_changed = Signal(str)
    profile_dragged = Signal(object)
    profile_pointed = Signal(object)
    profile_added = Signal()
    row_picked = Signal(str, int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.canvas, self.bars = MapCanvas(session.jobs), ColourBars()
        self.legend = Legend()
        self.profiles = ProfileTool(
            self.canvas, session, self.profile_dragged.emit, self.profile_pointed.emit
        )
        self.interpretation = InterpretationTool(self.canvas, session)
        self.picker = RowPicker(self.canvas, self.row_picked.emit)
        self.labels = LabelTool(self.canvas, session, lambda: self.use_tool("pan"))
        self.canvas.tools = [self.labels, self.interpretation, self.profiles, self.picker]
        self.sketch: Sketch | None = None
        self._fitted = False
        beside = row(self.canvas, self.bars)
        beside.setSpacing(0)
        column(beside, self.legend, on=self).setSpacing(0)
        self.canvas.hovered.connect(self._read_out)
        session.scene_changed.connect(self._refresh)
        session.selection_changed.connect(self.canvas.viewport().update)
        session.layer_added.connect(self._reveal)
        session.opened.connect(self._start_afresh)

    def use_tool(self, name: str) -> None:
        """One of "pan", "profile", "ruler", "fault", "contact" and "label"."""

        def finished(vertices: list[Point]) -> None:
            self.use_tool(name if vertices and name in STYLES else "pan")
            if vertices and name == "profile":
                self.profiles.add(vertices)
                self.profile_added.emit()
            elif vertices:
                self.interpretation.add(name, vertices)

        snap = self.interpretation.snap if name in STYLES else None
        self._begin(_SHAPES.get(name), finished, snap)
        self.labels.is_placing = name == "label"
        if self.labels.is_placing:
            self.hinted.emit("Click where the label should go. Esc cancels.")
            self.canvas.setFocus()
        self.tool_changed.emit(name)

    def pick(
        self, shape: Shape, receive: Callable[[list[Point], CoordinateSystem], object]
    ) -> None:
        """Let the user draw a shape for a form."""

        def finished(vertices: list[Point]) -> None:
            self.use_tool("pan")
            if vertices:
                receive(vertices, self.canvas.place)

        self._begin(shape, finished, None)

    def zoom_to_layer(self) -> None:
        data = self._session.data(self._session.current.id) if self._session.current else None
        if data is not None:
            self.canvas.fit(extent_of(data, self.canvas.place))

    def _begin(
        self,
        shape: Shape | None,
        finished: Callable[[list[Point]], None],
        snap: Callable[[QPointF], QPointF] | None,
    ) -> None:
        others = [tool for tool in self.canvas.tools if tool is not self.sketch]
        self.sketch = Sketch(self.canvas, shape, finished, snap) if shape else None
        self.canvas.tools = [self.sketch, *others] if self.sketch else others
        self.canvas.viewport().unsetCursor()
        self.canvas.viewport().update()
        self.hinted.emit(_HINTS[shape] if shape else "")
        if shape:
            self.canvas.setFocus()

    def _start_afresh(self) -> None:
        self._fitted = False
        self.legend.start_afresh()
        self.use_tool("pan")

    def _refresh(self) -> None:
        layers, state = self._session.scene_layers(), self._session.state
        self._fitted &= state.place.upright == self.canvas.place and bool(state.layers)
        self.canvas.display(layers, state.place)
        self.bars.display(colour_bars(layers))
        self.legend.display(legend_entries(layers))
        if not self._fitted and (extent := whole_extent(layers, self.canvas.place)):
            # A project's layers arrive one by one, and the first may be a single well.
            self._fitted = not self._session.is_loading_map
            self.canvas.fit(extent)

    def _reveal(self, layer_id: str) -> None:
        """Go to a newly opened layer that lies outside the view."""
        data, view = self._session.data(layer_id), self.canvas.extent
        box = None if data is None else extent_of(data, self.canvas.place)
        box = box and on_same_side(box, view, self.canvas.place)
        if box and (box[1] < view[0] or box[0] > view[1] or box[3] < view[2] or box[2] > view[3]):
            self.canvas.fit(box)

    def _read_out(self, at: QPointF | None) -> None:
        if at is None or not self.canvas.area.contains(at):
            self.said.emit("")
            self.profiles.point_at(None)
            self.profile_pointed.emit(None)
        else:
            self.said.emit(
                readout(self.canvas, *self.canvas.to_map(at), self._session.scene_layers())
            )
