"""A recipe's form with its live preview: what the filter panel and the layer editor share."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from isogal.data.errors import InputError
from isogal.data.kinds import Data
from isogal.operations import Operation
from isogal.operations.registry import find_operation
from isogal.project.state import Derivation, derivation_key
from isogal_app.forms.derivation_form import DerivationForm, explanation
from isogal_app.forms.hints import FormHints, hints_for
from isogal_app.previewer import Previewer
from isogal_app.session import Session
from isogal_app.widgets.basics import (
    STRETCH,
    Message,
    column,
    label,
    scrolled,
    widget_with_layout,
)


class DerivationPane(QWidget):
    built = Signal()
    changed = Signal()
    settled = Signal()
    pick_requested = Signal(str, object)

    def __init__(self, session: Session, placeholder: str) -> None:
        super().__init__()
        self._session, self._placeholder = session, placeholder
        self.form: DerivationForm | None = None
        self.message = Message()
        self.previewer = Previewer(session, self)
        self.previewer.reported.connect(self.message.say)
        self._content = QWidget()
        self._slot = column(self._content)
        self._area = scrolled(widget_with_layout(self._slot))
        column(self._area, self.message, on=self)
        for signal in (session.scene_changed, self.built):
            signal.connect(self._show_choices)
        self.empty()

    def empty(self, text: str = "") -> None:
        self._session.jobs.cancel(self)
        self.previewer.clear()
        self.form = None
        self._hold(
            widget_with_layout(
                column(label(text or self._placeholder, "faint", wrap=True), STRETCH, margin=6)
            )
        )

    def build(
        self,
        name: str,
        inputs: Mapping[str, str],
        values: Callable[[Data | None], Mapping[str, Any]],
        barred: tuple[str, ...] = (),
    ) -> None:
        """Make the form once the first input has been looked at. `values` is given that data."""
        session, workspace, state = self._session, self._session.workspace, self._session.state
        profile = session.profile

        def work() -> tuple[Operation, FormHints, Data | None]:
            operation = find_operation(name)
            first = next((inputs[i.name] for i in operation.inputs if i.name in inputs), None)
            data = workspace.result(state, first).data if first else None
            return operation, hints_for(operation, data, profile), data

        def make(found: tuple[Operation, FormHints, Data | None]) -> None:
            operation, hints, data = found
            session.jobs.in_own_turn(partial(show, DerivationForm(operation, hints), data), self)

        def show(form: DerivationForm, data: Data | None) -> None:
            self.form, operation = form, form.operation
            form.offer_layers(session.state, barred)
            form.fill(inputs, values(data))
            form.changed.connect(self.changed)
            form.settled.connect(self.settled)
            form.pick_requested.connect(self.pick_requested)
            form.refused.connect(lambda text: self.message.say("error", text))
            self._hold(
                widget_with_layout(
                    column(
                        label(operation.title, "heading", wrap=True),
                        form,
                        explanation(operation),
                        STRETCH,
                        margin=6,
                    )
                )
            )
            self.built.emit()

        if self.form is not None:
            self.form.setEnabled(False)
        self.form = None
        self.previewer.stop()
        self.message.say("", "")
        session.jobs.submit(work, make, channel=self, lane="quick", failed=self.empty)

    def derivation(self) -> Derivation | None:
        """The form's recipe; or None, with the reason shown."""
        try:
            return self.form.derivation() if self.form else None
        except InputError as error:
            self.previewer.clear()
            self.message.say("info", str(error))
            return None

    def _show_choices(self) -> None:
        session = self._session
        # While an input is missing, or has just been deleted, there is nothing to show.
        with suppress(InputError, KeyError):
            if self.form is not None:
                key = derivation_key(self.form.derivation(), session.state.keys)
                result = session.workspace.result_store.peek(key)
                self.form.show_choices(result.choices if result else {})

    def _hold(self, content: QWidget) -> None:
        # Deleted later, since one of its own signals may be what led here.
        self._content.hide()
        self._content.deleteLater()
        self._content = content
        self._slot.addWidget(content)
        self._area.verticalScrollBar().setValue(0)
