"""Undo, and what can be done to a layer or a profile."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from isogal.data.coordinate_system import CoordinateSystem
from isogal.data.record import new_id
from isogal.project.map_system import with_map_in
from isogal.project.state import State
from isogal_app.dialogs.column_roles import edit_roles
from isogal_app.dialogs.source import describe_source
from isogal_app.widgets import questions
from isogal_app.window import Window


class _UndoPastEntries(QObject):
    """An entry claims Ctrl+Z even with nothing typed in it; hand the keys on to the project."""

    def watch(self, _: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit):
            focused.installEventFilter(self)

    def eventFilter(self, entry: QObject, event: QEvent) -> bool:
        return (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and isinstance(entry, QLineEdit)
            and not (entry.isModified() and entry.text())
            and event.key() in (Qt.Key.Key_Z, Qt.Key.Key_Y)
            and bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        )


def install(window: Window) -> None:
    _install_undo(window)
    _install_layer_commands(window)
    session, menu = window.session, window.menus["edit"]
    menu.addSeparator()
    rename = window.command(
        menu,
        "rename_profile",
        "Rename profile…",
        partial(_rename_profile, window),
        "",
        "rename-outline",
        lambda: session.profile,
    )
    delete = window.command(
        menu,
        "delete_profile",
        "Delete profile",
        partial(_delete_profile, window),
        "",
        "delete-outline",
        lambda: session.profile,
    )
    window.details.profile.tools.addActions([rename, delete])


def _install_undo(window: Window) -> None:
    session = window.session
    undo = window.command(
        "edit",
        "undo",
        "&Undo",
        lambda: session.step(-1),
        QKeySequence.StandardKey.Undo,
        "undo",
        lambda: session.workspace.history.undo_label,
    )
    redo = window.command(
        "edit",
        "redo",
        "&Redo",
        lambda: session.step(1),
        "Ctrl+Shift+Z; Ctrl+Y",
        "redo",
        lambda: session.workspace.history.redo_label,
    )

    def relabel() -> None:
        history = session.workspace.history
        for action, verb, step in (
            (undo, "Undo", history.undo_label),
            (redo, "Redo", history.redo_label),
        ):
            action.setText(f"&{verb} {step.lower()}".strip())
            action.setToolTip(action.iconText())

    session.changed.connect(relabel)
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.focusChanged.connect(_UndoPastEntries(window).watch)
    window.menus["edit"].addSeparator()


def _install_layer_commands(window: Window) -> None:
    session, panel = window.session, window.project
    command = partial(window.command, "edit", when=lambda: session.current)

    def edit_parameters() -> None:
        window.docks["Project"].show()
        panel.tabs.setCurrentWidget(panel.editor)

    actions = [
        command("raise_layer", "Raise layer", lambda: _shift(window, 1), "Ctrl+]", "arrow-up"),
        command("lower_layer", "Lower layer", lambda: _shift(window, -1), "Ctrl+[", "arrow-down"),
        command(
            "edit_parameters",
            "Edit parameters",
            edit_parameters,
            "Ctrl+E",
            "tune",
            when=lambda: session.current and session.current.derivation,
        ),
        command(
            "rename_layer", "Rename layer", panel.layers.rename_current, "F2", "rename-outline"
        ),
        command(
            "duplicate_layer",
            "Duplicate layer",
            lambda: _duplicate(window),
            "Ctrl+D",
            "content-copy",
        ),
        command(
            "delete_layer",
            "Delete layer",
            lambda: _delete(window),
            "Del; Backspace",
            "delete-outline",
        ),
    ]
    actions[-1].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    panel.tools.addActions(actions)
    further = [
        command(
            "unit_and_coordinate_system",
            "Unit and coordinate system…",
            lambda: describe_source(session, window),
            when=lambda: session.current and session.current.source,
        ),
        command(
            "recompute_layer",
            "Recompute layer",
            lambda: session.bring_up_to_date(session.current.id) if session.current else None,
            when=lambda: session.current and session.current.id in session.state.outdated,
        ),
        command(
            "column_roles",
            "Column roles…",
            lambda: edit_roles(session, window),
            when=lambda: (layer := session.current) and layer.source and layer.kind == "table",
        ),
        command("zoom_to_layer", "Zoom to layer", window.map.zoom_to_layer),
        command(
            "use_layer_coordinates",
            "Draw the map in this layer's coordinates",
            lambda: _take_place(window),
        ),
    ]
    panel.layers.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    panel.layers.addActions([*actions[2:], *further, window.commands["export_layer"]])


def _shift(window: Window, by: int) -> None:
    session = window.session
    if layer := session.current:
        index = max(session.state.layers.index(layer) + by, 0)
        session.change("Move layer", lambda state: state.with_layer_moved(layer.id, index))


def _duplicate(window: Window) -> None:
    if layer := window.session.current:
        window.session.add_layers(
            [(replace(layer, id=new_id(), visible=True), window.session.state.place)]
        )


def _delete(window: Window) -> None:
    session, before = window.session, window.session.state
    chosen = window.project.layers.selected_ids()

    def edit(state: State) -> State:
        for layer_id in chosen:
            state = state.without_layers(layer_id)
        return state

    session.change("Delete layer" if len(chosen) == 1 else "Delete layers", edit)
    gone = [layer for layer in before.in_order if layer.id not in session.state.by_id]
    if len(gone) > 1:
        asked = ", ".join(layer.name for layer in gone if layer.id in chosen)
        others = ", ".join(layer.name for layer in gone if layer.id not in chosen)
        also = f" and with it {others}" if others else ""
        window.say("info", f"Deleted {asked}{also}. Undo brings them back.")


def _take_place(window: Window) -> None:
    session = window.session
    data = session.data(session.current.id) if session.current else None
    if data is not None:
        session.change(
            "Change the map's coordinates", lambda s: with_map_in(s, CoordinateSystem.of(data))
        )


def _rename_profile(window: Window) -> None:
    if profile := window.session.profile:
        name = questions.ask_text(window, "Rename profile", "Name", profile.name)
        if name is not None:
            window.session.change(
                "Rename profile", lambda s: s.with_record(replace(profile, name=name.strip()))
            )


def _delete_profile(window: Window) -> None:
    if profile := window.session.profile:
        window.session.change("Delete profile", lambda state: state.without_record(profile.id))
