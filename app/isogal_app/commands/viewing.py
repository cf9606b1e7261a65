"""The view: zoom, panels, theme and the command search."""

from functools import partial

from PySide6.QtGui import QActionGroup

from isogal_app import settings
from isogal_app.command_search import CommandSearch
from isogal_app.theme import THEMES, apply_theme
from isogal_app.window import Window

_ZOOM_STEP = 1.5
_FURNITURE = (
    ("Scale bar", "scale_bar"),
    ("North arrow", "north_arrow"),
    ("Graticule", "graticule"),
    ("Legend", "legend"),
)


def install(window: Window) -> None:
    canvas, menu = window.map.canvas, window.menus["view"]
    command = partial(window.command, menu, when=lambda: window.session.state.layers)

    def fit() -> None:
        canvas.fit()
        window.gallery.fit()

    canvas.addAction(
        command("show_everything", "Show everything", fit, "Ctrl+0; Home", "fit-to-screen-outline")
    )
    command("zoom_in", "Zoom in", lambda: canvas.zoom(_ZOOM_STEP), "Ctrl++; Ctrl+=")
    command("zoom_out", "Zoom out", lambda: canvas.zoom(1 / _ZOOM_STEP), "Ctrl+-")
    menu.addSeparator()
    for text, name in _FURNITURE:
        action = window.command(menu, name, text, partial(_toggle_furniture, window, name))
        action.setCheckable(True)
        action.setChecked(True)
    menu.addSeparator()
    menu.addActions([dock.toggleViewAction() for dock in window.docks.values()])
    command("reset_panels", "Reset the panels", window.reset_layout)
    themes, group = menu.addMenu("&Theme"), QActionGroup(window)
    for name in THEMES:
        action = window.command(
            themes, f"theme_{name}", name.capitalize(), partial(_choose_theme, name)
        )
        action.setCheckable(True)
        action.setChecked(name == settings.recall("theme", "system"))
        group.addAction(action)
    menu.addSeparator()
    window.command(
        menu, "search_commands", "Search commands…", CommandSearch(window).open, "Ctrl+K", "magnify"
    )


def _toggle_furniture(window: Window, name: str) -> None:
    canvas, is_shown = window.map.canvas, window.commands[name].isChecked()
    if name == "legend":
        window.map.legend.setVisible(is_shown)
    else:
        setattr(canvas, name, is_shown)
        canvas.viewport().update()


def _choose_theme(name: str) -> None:
    settings.remember("theme", name)
    apply_theme(name)
