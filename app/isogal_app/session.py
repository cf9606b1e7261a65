"""The open project as the widgets see it: one state, a selection, and the changes made to it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from isogal.data.coordinate_system import CoordinateSystem
from isogal.data.errors import InputError, collect_warnings
from isogal.data.kinds import Data, value_unit
from isogal.data.profile import Profile
from isogal.figures.drawings import DRAWINGS, drawing_type
from isogal.figures.scene import SceneLayer, extent_of
from isogal.operations.registry import find_operation
from isogal.project.hdf5 import Result
from isogal.project.map_system import with_layer_on_map
from isogal.project.naming import layer_name, with_names_following
from isogal.project.saved_look import styled_as_saved
from isogal.project.state import Derivation, Layer, Origin, State
from isogal.project.workspace import Workspace, with_derivation
from isogal_app.jobs import Jobs
from isogal_app.layer_loader import LayerLoader
from isogal_app.map_contents import Preview as Preview
from isogal_app.map_contents import SceneLayerOf, map_layers, with_edit_in_view, with_layer_in_view
from isogal_app.signal_gate import SignalGate

PREVIEW = "preview"
_OUTDATED = "outdated"
_NO_UNIT = "{} states no unit. Select it, and give one with Edit ▸ Unit and coordinate system."
_RECOVERY_DELAY_MS = 700


class Session(QObject):
    opened = Signal()
    changed = Signal()
    selection_changed = Signal()
    scene_changed = Signal()
    layer_added = Signal(str)
    began_inverting = Signal()
    noticed = Signal(str, str)
    """A level ("error", "warning" or "info") and a message."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self._signals = SignalGate(self.changed, self.selection_changed, self.scene_changed)
        self.workspace = Workspace()
        self.preview: Preview | None = None
        self._current = self._profile = ""
        self._requests: dict[str, Sequence[str]] = {}
        self._loader = LayerLoader(self.jobs, self.prepare, self)
        self._loader.finished.connect(self._show_loaded)
        self._loader.failed.connect(lambda text: self.noticed.emit("error", text))
        self.problems = self._loader.problems
        self._recovery_timer = QTimer(self, singleShot=True, interval=_RECOVERY_DELAY_MS)
        self._recovery_timer.timeout.connect(self.record_for_recovery)
        self.jobs.failed.connect(lambda text: self.noticed.emit("error", text))
        self.jobs.warned.connect(lambda text: self.noticed.emit("warning", text))

    @property
    def state(self) -> State:
        return self.workspace.state

    @property
    def current(self) -> Layer | None:
        return self.state.by_id.get(self._current)

    @property
    def profile(self) -> Profile | None:
        profiles = self.state.of_kind(Profile)
        return self.state.record(Profile, self._profile) or (profiles[-1] if profiles else None)

    @property
    def is_loading_map(self) -> bool:
        """Whether a visible layer's data is still to come."""
        awaited = (x for x in self.state.layers if x.visible and self.result(x.id) is None)
        return any(self.state.keys[layer.id] not in self.problems for layer in awaited)

    def select(self, layer_id: str) -> None:
        if layer_id != self._current:
            self._current = layer_id
            # Its file may be back, so choosing a layer tries it again.
            self.problems.pop(self.state.keys.get(layer_id, ""), None)
            self._load_wanted()
            self._signals.emit(self.selection_changed)

    def select_profile(self, profile_id: str) -> None:
        if profile_id != self._profile:
            self._profile = profile_id
            self.selection_changed.emit()

    def result(self, layer_id: str) -> Result | None:
        """A visible, selected or requested layer's data. Stale while it is being recomputed."""
        return self._loader.results.get(layer_id)

    def data(self, layer_id: str) -> Data | None:
        result = self.result(layer_id)
        return result.data if result else None

    def request_layers(self, requester: str, layer_ids: Sequence[str]) -> None:
        """Keep these layers' data to hand; `scene_changed` says when it arrives."""
        self._requests[requester] = layer_ids
        self._load_wanted()

    def scene_layer(self, layer: Layer) -> SceneLayer | None:
        if self.preview and self.preview.layer.id == layer.id:
            return self.preview.layer
        data, relief = self.data(layer.id), self.data(layer.style.relief_layer)
        return (
            None if data is None else SceneLayer.of(layer.id, layer.name, data, layer.style, relief)
        )

    def scene_layers(self) -> list[SceneLayer]:
        """What the map shows, bottom first."""
        return map_layers(self.state, self.scene_layer, self.preview)

    def focus(self) -> tuple[SceneLayer, Derivation | None] | None:
        """What the table and the charts describe: the preview, else the selected layer."""
        if self.preview:
            return self.preview.layer, self.preview.derivation
        scene_layer = self.current and self.scene_layer(self.current)
        return (scene_layer, self.current.derivation) if scene_layer and self.current else None

    def show_preview(self, preview: Preview | None) -> None:
        if preview is not None or self.preview is not None:
            self.preview = preview
            self._signals.emit(self.scene_changed)

    def change(self, label: str, edit: Callable[[State], State], gesture: object = None) -> bool:
        """Commit a change that needs no computing. A refusal becomes a notice."""
        try:
            self.workspace.commit(label, edit(self.state), gesture)
        except InputError as error:
            self.noticed.emit("error", str(error))
            self.changed.emit()
            return False
        self._announce()
        return True

    def restyle(self, layer_id: str, gesture: object = None, **changes: Any) -> None:
        def edit(state: State) -> State:
            return state.with_layer_changed(
                layer_id, style=replace(state.by_id[layer_id].style, **changes)
            )

        self.change("Change style", edit, gesture)

    def step(self, direction: int) -> None:
        """Undo (−1) or redo (1). A change still being computed is the first thing undone."""
        pending = [("change", i) for i in (*self.state.by_id, _OUTDATED) if self.is_changing(i)]
        if pending and direction < 0:
            self.jobs.cancel(*pending)
            self.show_preview(None)
            self.changed.emit()
        elif self.workspace.step(direction):
            self._announce()

    def add_source(
        self, name: str, make: Callable[[], Data], label: str, origin: Origin | None = None
    ) -> None:
        """Add the data that `make` gives, on a worker, as a source layer."""
        workspace = self.workspace

        def work() -> list[tuple[Layer, CoordinateSystem]]:
            with collect_warnings() as notes:
                data = make()
            layer = workspace.source_layer(name, data, origin, tuple(notes))
            return [(styled_as_saved(layer, data) if origin else layer, self.prepare(data))]

        def finish(layers: list[tuple[Layer, CoordinateSystem]]) -> None:
            if workspace is self.workspace:
                self.add_layers(layers)

        self.jobs.submit(work, finish, label=label, lane="file")

    def derive(
        self,
        derivations: Sequence[tuple[str, Derivation]],
        done: Callable[[], object] | None = None,
        under_way: Hashable = None,
    ) -> None:
        """Add a layer for each name and derivation, as one step.

        A layer with an empty name is named for its quantity. If one is already being computed on
        the channel `under_way`, that work is finished rather than begun again.
        """
        workspace, state = self.workspace, self.state

        def made(name: str, derivation: Derivation) -> tuple[Layer, CoordinateSystem]:
            place = self.prepare(workspace.evaluate(state, derivation).data)
            name = name or layer_name(workspace, state, derivation)
            return workspace.derived_layer(state, name, derivation), place

        def work() -> list[tuple[Layer, CoordinateSystem]]:
            return [made(name, derivation) for name, derivation in derivations]

        def finish(layers: list[tuple[Layer, CoordinateSystem]]) -> None:
            self.add_layers(layers, done)

        # A second click while the first is computing adds nothing more.
        if self.jobs.busy(channel := repr(derivations)):
            return
        if not self.jobs.take_over(under_way, channel, lambda: self.derive(derivations, done)):
            title = derivations[0][0] or find_operation(derivations[0][1].operation).title
            self.jobs.submit(work, finish, channel=channel, label=f"Computing {title}")

    def add_layers(
        self,
        layers: Sequence[tuple[Layer, CoordinateSystem]],
        first: Callable[[], object] | None = None,
    ) -> None:
        """`first` may put a preview away. The panels then go straight from that to the layer."""

        def edit(state: State) -> State:
            for layer, place in layers:
                state = with_layer_on_map(state, layer, place)
            # Of several, the uppermost of those that fill the map is the one to be seen.
            ticked = [layer for layer, _ in layers if layer.visible]
            for layer in [x for x in ticked if DRAWINGS[x.kind].is_backdrop][-1:] or ticked[-1:]:
                state = self.with_in_view(state, layer.id)
            return state

        last = layers[-1][0]
        with self._signals.held_back():
            if first is not None:
                first()
            if is_added := self.change("Add layer" if len(layers) == 1 else "Add layers", edit):
                self.select(last.id)
        if is_added:
            self.layer_added.emit(last.id)
            result = None if last.derivation else self.result(last.id)
            for message in result.warnings if result else ():
                self.noticed.emit("warning", message)
            if result and value_unit(result.data) == "":
                self.noticed.emit("info", _NO_UNIT.format(last.name))

    def edit(
        self, layer_id: str, derivation: Derivation, gesture: object = None, reveal: bool = False
    ) -> None:
        """With `reveal`, the layer is brought into view if its change could not be seen."""

        def edited(before: State) -> State:
            state = with_derivation(before, layer_id, derivation)
            state = with_names_following(self.workspace, before, state, layer_id)
            return with_edit_in_view(state, self._drawn(state), layer_id) if reveal else state

        self.recompute("Edit parameters", layer_id, edited, gesture)

    def replace_data(
        self, label: str, layer_id: str, data: Data, origin: Origin | None = None
    ) -> None:
        """Give a source layer new data; its dependants follow."""
        key, before = self.workspace.keep(data), self.data(layer_id)
        sets_place = before is not None and CoordinateSystem.of(before) == self.state.place

        def edit(state: State) -> State:
            changed = state.with_layer_changed(layer_id, source=key, origin=origin)
            return replace(changed, place=CoordinateSystem.of(data)) if sets_place else changed

        if len(self.state.with_dependants(layer_id)) == 1:
            self.change(label, edit)
        else:
            self.recompute(label, layer_id, edit)

    def recompute(
        self, label: str, layer_id: str, edit: Callable[[State], State], gesture: object = None
    ) -> None:
        """Commit `edit` once the layer and its dependants have been computed under it."""
        workspace, before = self.workspace, self.state

        def work() -> None:
            state = edit(before)
            workspace.recompute(state, state.with_dependants(layer_id), layer_id)
            for layer in state.with_dependants(layer_id):
                self.prepare(workspace.result(state, layer.id).data)

        def finish(message: str | None) -> None:
            if self.preview and self.preview.layer.id == layer_id:
                self.preview = None
            if message is not None:
                self.noticed.emit("error", message)
                self._announce()
            elif layer_id in self.state.by_id:
                self.change(label, edit, gesture)

        title = f"Recomputing {before.by_id[layer_id].name}"
        self.jobs.submit(work, finish, channel=("change", layer_id), label=title, failed=finish)

    def bring_up_to_date(self, *layer_ids: str) -> None:
        """Recompute out-of-date layers, as one step that can be undone."""
        workspace, before = self.workspace, self.state

        def work() -> None:
            state = before.up_to_date(*layer_ids)
            workspace.recompute(state, affected := state.differing_from(before))
            for layer in affected:
                self.prepare(workspace.result(state, layer.id).data)

        def finish(_: None) -> None:
            self.change("Recompute layers", lambda state: state.up_to_date(*layer_ids))

        self.jobs.submit(work, finish, channel=("change", _OUTDATED), label="Recomputing")

    def is_changing(self, layer_id: str) -> bool:
        return self.jobs.busy(("change", layer_id))

    def prepare(self, data: Data) -> CoordinateSystem:
        """On a worker: work out what drawing will ask of `data`, and give its place."""
        drawing_type(data).prepare(data)
        extent_of(data, self.state.place if self.state.layers else CoordinateSystem.of(data))
        return CoordinateSystem.of(data)

    def cancel_work(self) -> None:
        self.jobs.cancel_where(lambda job: job.label)
        self._loader.forget_cancelled()
        if self.preview and self.preview.layer.id != PREVIEW:
            self.show_preview(None)
        self.changed.emit()

    def adopt(self, workspace: Workspace) -> None:
        """Put another project in place of this one."""
        self.jobs.cancel_where(lambda job: job.lane == "compute" or job.channel == "recovery")
        self.jobs.submit(self.workspace.close, lane="file")
        self.workspace, self.preview, self._profile = workspace, None, ""
        self._loader.clear()
        self._requests.clear()
        shown = [
            layer
            for layer in self.state.layers
            if layer.visible and layer.kind in ("grid", "volume")
        ]
        self._current = shown[-1].id if shown else ""
        self.opened.emit()
        self._announce()

    def record_for_recovery(self) -> None:
        workspace = self.workspace
        self.jobs.submit(
            lambda: workspace.record_for_recovery(workspace.state),
            channel="recovery",
            lane="file",
            patience=60,
        )

    def close(self) -> None:
        self._recovery_timer.stop()
        self.jobs.stop()
        self.workspace.close()

    def with_in_view(self, state: State, layer_id: str) -> State:
        """`state` with the layer ticked, and what would hide it unticked."""
        return with_layer_in_view(state, self._drawn(state), layer_id)

    def _drawn(self, state: State) -> SceneLayerOf:
        """For a state that is not yet the project's."""

        def scene_layer(layer: Layer) -> SceneLayer | None:
            result = self.workspace.peek(state, layer.id) or self.result(layer.id)
            return SceneLayer(layer.id, layer.name, result.data, layer.style) if result else None

        return scene_layer

    def _announce(self) -> None:
        layers = self.state.layers
        if self.current is None:
            self._current = layers[-1].id if layers else ""
        if self.preview:
            needed = {self.preview.layer.id, *self.preview.derivation.inputs.values()} - {PREVIEW}
            self.preview = self.preview if needed <= set(self.state.by_id) else None
        self._load_wanted()
        self._signals.emit(self.changed, self.selection_changed, self.scene_changed)
        if not self._recovery_timer.isActive():
            self._recovery_timer.start()

    def _load_wanted(self) -> None:
        state = self.state
        wanted = [self._current, *(layer.id for layer in reversed(state.layers) if layer.visible)]
        wanted += [layer_id for request in self._requests.values() for layer_id in request]
        wanted += [state.by_id[i].style.relief_layer for i in wanted if i in state.by_id]
        self._loader.keep_only(self.workspace, wanted)

    def _show_loaded(self) -> None:
        self._load_wanted()
        self.scene_changed.emit()
