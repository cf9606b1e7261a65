"""The survey in hand: making a workflow's steps, and showing them."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from isogal.data.coordinate_system import CoordinateSystem
from isogal.data.table import Table
from isogal.project.map_system import with_layer_on_map
from isogal.project.state import Derivation, Layer, State
from isogal.workflows.building import build_steps, likely_sources
from isogal.workflows.chains import (
    Chain,
    chain_of,
    matched_to,
    operation_of,
    with_step_shown,
    with_steps_folded,
)
from isogal.workflows.definition import Workflow, WorkflowChoices
from isogal_app.session import Session


class WorkflowController(QObject):
    changed = Signal()
    built = Signal(object)
    """The layers just added."""

    def __init__(self, session: Session, workflow: Workflow) -> None:
        super().__init__(session)
        self.session, self.workflow, self.choices = session, workflow, WorkflowChoices()
        self.chain: Chain = {}
        session.selection_changed.connect(self.follow)

    def table(self, operation: str) -> Table | None:
        data = self.session.data(self.chain[operation].id) if operation in self.chain else None
        return data if isinstance(data, Table) else None

    def start(self, choices: WorkflowChoices) -> None:
        self.choices = choices
        self.build({}, self.workflow.plan(choices.sources))

    def open_step(self, operation: str) -> None:
        """Select a step's layer and put it on the map; make it first if need be."""
        if operation not in self.chain:
            rest = self.workflow.plan(self.choices.sources)
            rest = rest[rest.index(operation) :] if operation in rest else [operation]
            self.build(self.chain, [name for name in rest if name not in self.chain])
            return
        session, layer, chain = self.session, self.chain[operation], self.chain
        session.select(layer.id)
        if self._with_shown(session.state, chain, operation) != session.state:
            session.change("Show a step", lambda s: self._with_shown(s, chain, operation), self)
        if (fresh := self.updated_check(operation)) is not None:
            session.edit(layer.id, fresh)

    def updated_check(self, operation: str) -> Derivation | None:
        """A check's derivation, if the step that it checks has other settings by now."""
        step = self.workflow.steps[operation]
        checked, own = self.chain.get(step.checks), self.chain[operation].derivation
        if checked is None or checked.derivation is None or own is None:
            return None
        fresh = matched_to(step, own, checked.derivation)
        return None if fresh == own else fresh

    def guess_sources(self, receive: Callable[[dict[str, str]], object], channel: str) -> None:
        workspace, state = self.session.workspace, self.session.state
        self.session.jobs.submit(
            lambda: likely_sources(self.workflow, workspace, state),
            receive,
            channel=(self, channel),
        )

    def follow(self) -> None:
        self.chain = chain_of(self.workflow, self.session.state, self.session.current)
        self.changed.emit()

    def build(
        self, chain: Chain, wanted: list[str], choices: WorkflowChoices | None = None
    ) -> None:
        session, workspace, state = self.session, self.session.workspace, self.session.state
        chosen = choices or self.choices

        def work() -> tuple[list[tuple[Layer, CoordinateSystem]], str]:
            layers, problem = build_steps(self.workflow, workspace, state, chain, wanted, chosen)
            grown, placed = state, []
            for layer in layers:
                grown = grown.with_layer(layer)
                placed.append((layer, session.prepare(workspace.result(grown, layer.id).data)))
            return placed, problem

        def finish(outcome: tuple[list[tuple[Layer, CoordinateSystem]], str]) -> None:
            placed, problem = outcome
            if placed:
                self._add(placed, afresh=not chain)
            if problem:
                session.noticed.emit("error", problem)

        if not session.jobs.busy(self):
            label = (
                f"Computing {self.workflow.steps[wanted[0]].title}"
                if chain
                else "Reducing the survey"
            )
            session.jobs.submit(work, finish, channel=self, label=label)

    def _with_shown(self, state: State, chain: Chain, operation: str) -> State:
        """A step's grid is also brought out from under any that were made from it."""
        state, layer = with_step_shown(self.workflow, state, chain, operation), chain.get(operation)
        return (
            self.session.with_in_view(state, layer.id) if layer and layer.kind == "grid" else state
        )

    def _add(self, placed: list[tuple[Layer, CoordinateSystem]], afresh: bool) -> None:
        last = placed[-1][0]

        def edit(state: State) -> State:
            # A DEM showing through the grid's blanks would pass for part of it.
            for old in state.layers if afresh else ():
                if old.kind in ("grid", "table"):
                    state = state.with_layer_changed(old.id, visible=False)
            for layer, place in placed:
                state = with_layer_on_map(state, layer, place)
            state = self._with_shown(
                state, chain_of(self.workflow, state, last), operation_of(last)
            )
            return with_steps_folded(self.workflow, state, [layer for layer, _ in placed])

        label = f"Add {last.name}" if len(placed) == 1 else "Reduce the survey"
        if self.session.change(label, edit):
            self.session.select(last.id)
            self.built.emit([layer for layer, _ in placed])
