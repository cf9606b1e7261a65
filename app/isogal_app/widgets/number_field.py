"""A number to type, or to drag."""

import math
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QLineEdit, QSlider, QWidget

from isogal.data.errors import InputError
from isogal.figures.numerals import round_step
from isogal.operations.parameters import About, Parameter
from isogal_app.widgets.basics import label, row, set_properties, set_role, tip

Value = float | str | None


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class NumberField(QWidget):
    """`changed` follows every step of a drag; `settled` comes when the user lets go.

    All the changes of one drag share a `gesture`, so that they undo as one.
    """

    changed = Signal()
    settled = Signal()
    refused = Signal(str)

    def __init__(
        self, parameter: Parameter, span: tuple[float, float] | None = None, empty: str = "auto"
    ) -> None:
        super().__init__()
        self._parameter, self._value = parameter, None if parameter.required else parameter.default
        self.gesture: object = None
        self._stops = slider_stops(parameter, span) if span else []
        self.slider = set_properties(
            _Slider(Qt.Orientation.Horizontal), maximum=max(len(self._stops) - 1, 0)
        )
        self.slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.slider.setMinimumWidth(48)
        self.entry = QLineEdit(placeholderText=empty if parameter.optional else "")
        self.entry.setAlignment(Qt.AlignmentFlag.AlignRight)
        layout = row(self.entry, on=self)
        if self._stops:
            self.entry.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7) + 10)
            layout.insertWidget(0, self.slider)
        if parameter.about.unit:
            layout.addWidget(label(parameter.about.unit, "faint"))
        self.slider.sliderPressed.connect(self._begin_drag)
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderReleased.connect(self._end_drag)
        self.entry.editingFinished.connect(self._typed)
        self.set_value(self._value)

    @classmethod
    def between(
        cls, name: str, low: float, high: float, unit: str = "", whole: bool = False
    ) -> "NumberField":
        about = About(unit=unit, low=low, high=high)
        return cls(Parameter(name, "integer" if whole else "number", low, about), (low, high))

    @classmethod
    def optional(cls, name: str, unit: str = "", above: float | None = None) -> "NumberField":
        return cls(Parameter(name, "number", None, About(unit=unit, above=above), optional=True))

    @property
    def has_slider(self) -> bool:
        return bool(self._stops)

    def value(self) -> Any:
        return self._value

    def set_value(self, value: Value) -> None:
        self._value = value
        self.entry.setText(
            "" if value is None else value if isinstance(value, str) else f"{value:.10g}"
        )
        self.entry.setCursorPosition(0)
        self._complain("")
        self._place_slider(value)

    def propose(self, text: str, value: float | None) -> None:
        """What shows while the entry is empty, and the number that stands behind it."""
        self.entry.setPlaceholderText(text)
        self._place_slider(value)

    def _place_slider(self, value: Value) -> None:
        if self._stops and not self.slider.isSliderDown() and isinstance(value, int | float):
            nearest = min(range(len(self._stops)), key=lambda i: abs(self._stops[i] - value))
            with QSignalBlocker(self.slider):
                self.slider.setValue(nearest)

    def set_stops(self, stops: list[float]) -> None:
        self._stops = stops
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(stops) - 1)

    def choose(self, value: Value) -> None:
        """Set the value as if the user had."""
        self.set_value(value)
        self.changed.emit()
        if not self.slider.isSliderDown():
            self.settled.emit()

    def _begin_drag(self) -> None:
        self.gesture = object()

    def _end_drag(self) -> None:
        self.settled.emit()
        self.gesture = None

    def _slid(self, index: int) -> None:
        self.choose(self._stops[index])

    def _typed(self) -> None:
        if not self.entry.isModified():
            return
        text = self.entry.text().replace(" ", "")
        # A lone comma is a decimal mark, unless it could be marking thousands.
        if text.count(",") == 1 and (
            len(text.partition(",")[2]) != 3 or text.lstrip("-").startswith("0")
        ):
            text = text.replace(",", ".")
        try:
            is_auto = not text and "auto" in self._parameter.choices
            value = "auto" if is_auto else self._parameter.parsed(text)
        except InputError as error:
            self._complain(str(error))
            self.refused.emit(str(error))
        else:
            self.choose(value)

    def _complain(self, message: str) -> None:
        set_role(self.entry, "error" if message else "")
        self.entry.setToolTip(tip(message))


def slider_stops(parameter: Parameter, span: tuple[float, float]) -> list[float]:
    """Round values for the slider: evenly spread, or by ratio over a wide positive range."""
    low, high = span
    if not high > low:
        return []
    if low > 0 and high / low >= 100:
        values = [float(f"{low * (high / low) ** (i / 200):.2g}") for i in range(201)]
    else:
        step = round_step((high - low) / 150)
        indices = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        values = [float(f"{index * step:.10g}") for index in indices]
    whole = parameter.kind == "integer"
    return sorted(filter(parameter.allows, set(map(round, values) if whole else values)))
