"""One editor for each kind of parameter."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from isogal.data.coordinate_system import CoordinateSystem
from isogal.data.errors import InputError
from isogal.operations.parameters import Parameter
from isogal_app.forms.hints import FormHints
from isogal_app.widgets import questions
from isogal_app.widgets.basics import Choice, column, row, set_role, tool_button
from isogal_app.widgets.crs_entry import CrsEntry
from isogal_app.widgets.number_field import NumberField

_PICKERS = {"box": "selection-drag", "polygon": "vector-polygon", "path": "vector-polyline"}
_PATTERNS = {
    "box": "west, east, south, north",
    "polygon": "x, y; x, y; x, y",
    "path": "x, y; x, y",
    "limits": "least, greatest",
    "date": "year, or YYYY-MM-DD",
}
_CAPTIONS = {
    "crs": "Coordinate system",
    "dem": "DEM",
    "date": "Survey date",
    "utc_offset": "UTC offset",
}


class Editor(QWidget):
    """`changed` follows every step of a drag; `settled` comes when the user lets go."""

    changed = Signal()
    settled = Signal()
    refused = Signal(str)
    pick_requested = Signal(str, object)
    """A shape to draw on the map, and what to call with its vertices and their place."""

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.parameter = parameter
        self._value: Any = None

    def value(self) -> Any:
        return self._value

    def set_value(self, value: Any) -> None:
        self._value = value
        self._show(value)

    def choose(self, value: Any) -> None:
        self.set_value(value)
        self.changed.emit()
        self.settled.emit()

    def show_choice(self, value: float | str | None) -> None:
        """Say what the operation chose for itself, if it did."""

    def _show(self, value: Any) -> None:
        raise NotImplementedError


class FlagEditor(Editor):
    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter)
        self.box = QCheckBox(caption(parameter.name))
        self.box.clicked.connect(self.choose)
        row(self.box, on=self)

    def _show(self, value: Any) -> None:
        self.box.setChecked(bool(value))


class ChoiceEditor(Editor):
    def __init__(self, parameter: Parameter, options: list[tuple[str, Any]]) -> None:
        super().__init__(parameter)
        self.choice = Choice([("auto", None), *options] if parameter.optional else options)
        self.choice.activated.connect(lambda: self.choose(self.choice.value()))
        row(self.choice, on=self)

    def _show(self, value: Any) -> None:
        self.choice.setCurrentIndex(-1)
        self.choice.set_value(value)


class NumberEditor(Editor):
    """A number. Presets are listed above it, and a word such as "auto" is a tick beneath."""

    def __init__(self, parameter: Parameter, hints: FormHints, empty: str) -> None:
        super().__init__(parameter)
        if parameter.name == "noise" and not parameter.about.unit:
            parameter = replace(parameter, about=replace(parameter.about, unit=hints.unit))
            empty = "measured"
        self._unit = parameter.about.unit
        self._found: float | None = None
        self._word = parameter.choices[0] if len(parameter.choices) == 1 else empty
        self.field = NumberField(parameter, hints.spans.get(parameter.name), empty)
        presets = hints.presets.get(parameter.name, {})
        has_tick = len(parameter.choices) == 1 and not presets
        named: list[tuple[str, Any]] = [(c, c) for c in parameter.choices if not has_tick]
        named += [(f"{text}: {value:g}", value) for text, value in presets.items()]
        self.choice = self._list_of(named) if named else None
        self.automatic = QCheckBox(self._word) if has_tick else None
        parts = (part for part in (self.choice, self.field, self.automatic) if part is not None)
        column(*parts, on=self).setSpacing(2)
        if self.automatic is not None:
            self.automatic.clicked.connect(self._ticked)
        self.field.changed.connect(self._follow)
        self.field.settled.connect(self.settled)
        self.field.refused.connect(self.refused)

    def show_choice(self, value: float | str | None) -> None:
        is_automatic = self._value in (None, "auto")
        self._found = value if is_automatic and not isinstance(value, str) else None
        shown = "" if self._found is None else f"{float(f'{self._found:.3g}'):g}"
        text = f"{self._word}: {shown}" if shown else self._word
        if self.automatic is not None:
            self.automatic.setText(f"{text} {self._unit}".strip() if shown else text)
            self.field.propose(shown, self._found)
        elif self.parameter.optional or self._value == "auto":
            # Beside a slider there is room for the number alone.
            self.field.propose((self.field.has_slider and shown) or text, self._found)

    def _list_of(self, named: list[tuple[str, Any]]) -> Choice:
        choice = Choice(named)
        choice.setPlaceholderText("other")
        choice.activated.connect(lambda: self.choose(choice.value()))
        return choice

    def _ticked(self, is_automatic: bool) -> None:
        usual = (
            None
            if isinstance(self.parameter.default, str) or self.parameter.required
            else self.parameter.default
        )
        number = usual if self._found is None else self._found
        if is_automatic or number is not None:
            self.choose(self._word if is_automatic else number)
        else:
            self.field.entry.setFocus()

    def _follow(self) -> None:
        self._value = self.field.value()
        self._name(self._value)
        self.changed.emit()

    def _show(self, value: Any) -> None:
        self.field.set_value(value)
        self._name(value)

    def _name(self, value: Any) -> None:
        if self.automatic is not None:
            self.automatic.setChecked(value == self._word)
        self.show_choice(self._found)
        if isinstance(value, str):
            self.field.entry.clear()
        if self.choice is not None and self.choice.value() != value:
            self.choice.setCurrentIndex(-1)
            self.choice.set_value(value)


class TextEditor(Editor):
    def __init__(self, parameter: Parameter, hints: FormHints) -> None:
        super().__init__(parameter)
        self._place, role = hints.place, parameter.about.role
        pattern = _PATTERNS.get(role, "a list, with commas" if parameter.kind != "text" else "")
        self.entry = QLineEdit(placeholderText=pattern)
        self.entry.editingFinished.connect(self._typed)
        layout = row(self.entry, on=self)
        if role in _PICKERS:
            self.pick = tool_button(
                _PICKERS[role],
                "Draw it on the map",
                lambda: self.pick_requested.emit(role, self._drawn),
            )
            layout.addWidget(self.pick)
        elif role == "file":
            layout.addWidget(tool_button("folder-open-outline", "Choose a file", self._browse))

    def _show(self, value: Any) -> None:
        self.entry.setText(_as_text(value))
        self.entry.setCursorPosition(0)
        set_role(self.entry, "")

    def _typed(self) -> None:
        if self.entry.isModified():
            try:
                self.choose(self.parameter.parsed(self.entry.text()))
            except InputError as error:
                set_role(self.entry, "error")
                self.refused.emit(str(error))

    def _browse(self) -> None:
        if paths := questions.files_to_open(self, caption(self.parameter.name)):
            self.choose(str(paths[0]))

    def _drawn(self, vertices: list[tuple[float, float]], place: CoordinateSystem) -> None:
        x, y = np.transpose(vertices)
        x, y = np.round(
            self._place.transform_from(x, y, place), 6 if self._place.in_degrees else 2
        ).tolist()
        box = (min(x), max(x), min(y), max(y))
        self.choose(box if self.parameter.about.role == "box" else tuple(zip(x, y, strict=True)))


class CrsEditor(Editor):
    def __init__(self, parameter: Parameter, hints: FormHints) -> None:
        super().__init__(parameter)
        self.entry = CrsEntry()
        self.entry.locate = lambda: hints.where
        self.entry.picked.connect(self._read)
        self.entry.editingFinished.connect(self._typed)
        row(self.entry, on=self)

    def _show(self, value: Any) -> None:
        # A name that was picked says more than its code.
        if not (value and self.entry.text().endswith(f"({value})")):
            self.entry.setText(value or "")
        set_role(self.entry, "")

    def _typed(self) -> None:
        if self.entry.isModified() and not self.entry.is_listing:
            self._read()

    def _read(self) -> None:
        try:
            self.choose(self.entry.system() or None)
        except InputError as error:
            set_role(self.entry, "error")
            self.refused.emit(str(error))


def editor_for(parameter: Parameter, hints: FormHints, empty: str = "auto") -> Editor:
    if parameter.kind == "flag":
        return FlagEditor(parameter)
    if parameter.kind == "choice":
        return ChoiceEditor(parameter, [(c.replace("_", " "), c) for c in parameter.choices])
    if parameter.kind in ("number", "integer"):
        return NumberEditor(parameter, hints, empty)
    if parameter.kind == "text" and parameter.about.role == "column":
        return ChoiceEditor(parameter, [(name, name) for name in hints.columns])
    if parameter.about.role == "crs":
        return CrsEditor(parameter, hints)
    return TextEditor(parameter, hints)


def caption(name: str) -> str:
    if name == "dem":
        return "DEM"
    if name in _CAPTIONS:
        return _CAPTIONS[name]
    return name.replace("_", " ").capitalize() if len(name) > 2 else name


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ("; " if value and isinstance(value[0], tuple) else ", ").join(map(_as_text, value))
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
