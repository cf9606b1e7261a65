"""The Style tab: the form that suits the selected layer's kind."""

from functools import partial

from PySide6.QtWidgets import QWidget

from isogal.figures.scene import is_mappable
from isogal_app.project_panel.style_forms import style_form_type
from isogal_app.project_panel.style_forms.base import StyleForm
from isogal_app.session import Session
from isogal_app.widgets.basics import STRETCH, column


class StyleEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.form: StyleForm | None = None
        self._forms: dict[str, StyleForm] = {}
        self._layout = column(STRETCH, margin=6, on=self)
        for signal in (session.changed, session.selection_changed, session.scene_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        layer, self.form = self._session.current, None
        data = self._session.data(layer.id) if layer else None
        if layer and (data is None or is_mappable(data)):
            self.form = self._forms.get(layer.kind)
            if self.form:
                self.form.display(layer)
            else:
                self._session.jobs.in_own_turn(partial(self._build, layer.kind), (self, layer.kind))
        for form in self._forms.values():
            if form is not self.form:
                form.hide()
        if self.form:
            self.form.show()

    def _build(self, kind: str) -> None:
        self._forms[kind] = style_form_type(kind)(self._session)
        self._layout.insertWidget(0, self._forms[kind])
        self._refresh()
