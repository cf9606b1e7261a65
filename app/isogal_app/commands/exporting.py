"""Figures, data and scripts out of the window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt

from isogal import formats
from isogal.data.errors import InputError
from isogal.data.files import written_whole
from isogal.data.profile import Profile
from isogal.figures.export import export_figure
from isogal.figures.map_label import MapLabel
from isogal.figures.page import FigureScene, Page
from isogal.figures.profile_chart import profile_table
from isogal.figures.scene import MapScene
from isogal.figures.style import settings_of
from isogal.project.provenance import script
from isogal.project.saved_look import data_to_export
from isogal_app.dialogs.composer import Composer
from isogal_app.saving import FIGURES, MAP_FIGURES, save_with
from isogal_app.widgets.basics import button, tool_button
from isogal_app.window import Window


def install(window: Window) -> None:
    session, details = window.session, window.details
    command = partial(window.command, "file")

    def has_map() -> bool:
        return bool(session.state.layers)

    command(
        "export_map",
        "Export &map…",
        partial(_export_map, window),
        "Ctrl+M",
        "image-outline",
        has_map,
    )
    command(
        "compose_figure",
        "&Compose a figure…",
        lambda: Composer(window).open(),
        "Ctrl+P",
        "newspaper-variant-outline",
        has_map,
    )
    profile = command(
        "export_profile",
        "Export &profile…",
        partial(_export_profile, window),
        "",
        "export-variant",
        lambda: session.profile,
    )
    charts = command(
        "export_charts",
        "Export charts…",
        partial(_export_charts, window),
        "",
        "export-variant",
        has_map,
    )
    command(
        "export_comparison",
        "Export comparison…",
        partial(_export_comparison, window),
        "",
        "export-variant",
        has_map,
    )
    layer = command(
        "export_layer",
        "Export &layer…",
        partial(_export_layer, window),
        "Ctrl+Shift+E",
        "export-variant",
        lambda: session.current,
    )
    command(
        "export_script",
        "Export as a Python script…",
        partial(_export_script, window),
        when=lambda: session.current,
    )
    details.profile.tools.addAction(profile)
    details.profile.chart.addAction(profile)
    details.charts.tools.addAction(charts)
    details.charts.chart.addAction(charts)
    details.table.addAction(layer)
    details.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    details.table_buttons.addWidget(
        tool_button("export-variant", "Export the layer", layer.trigger)
    )
    window.project.facts_buttons.addWidget(
        button("Python script…", window.commands["export_script"].trigger)
    )


def _export_map(window: Window) -> None:
    canvas, layers = window.map.canvas, window.session.scene_layers()
    if not canvas.images.showing:
        window.say("info", "The map is empty. Show a layer first.")
        return
    scene = MapScene(
        layers=tuple(layers),
        extent=canvas.extent_in_view(),
        place=canvas.place,
        profiles=tuple(window.session.state.of_kind(Profile)),
        scale_bar=canvas.scale_bar,
        north_arrow=canvas.north_arrow,
        legend=not window.map.legend.isHidden(),
        graticule=canvas.graticule,
        labels=tuple(window.session.state.of_kind(MapLabel)),
    )
    figure = FigureScene(panels=(scene,))
    save_with(
        window,
        window.session,
        "Export the map",
        canvas.images.showing[-1].name,
        MAP_FIGURES,
        lambda path, _: export_figure(figure, path),
    )


def _export_profile(window: Window) -> None:
    profile, layers = window.session.profile, window.session.scene_layers()
    if profile is None:
        return
    figure = FigureScene(panels=(window.details.profile.chart.as_seen(),))

    def write(path: Path, kind: int) -> None:
        if kind:
            export_figure(figure, path)
        else:
            formats.write(profile_table(profile, layers), path)

    save_with(
        window,
        window.session,
        "Export the profile",
        f"Profile {profile.name}",
        [("CSV table", [".csv"]), *FIGURES],
        write,
    )


def _export_charts(window: Window) -> None:
    window.show_details(window.details.charts)
    figure = FigureScene(panels=(window.details.charts.chart.as_seen(),))
    save_with(
        window,
        window.session,
        "Export the charts",
        "Charts",
        FIGURES,
        lambda path, _: export_figure(figure, path),
    )


def _export_comparison(window: Window) -> None:
    gallery = window.gallery
    window.views.setCurrentWidget(gallery)
    layers = gallery.scene_layers()
    if not layers or None in layers:
        window.say("info", "The comparison is empty or still being computed.")
        return
    extent = gallery.panels[0].canvas.extent_in_view()
    waiting = iter(layers)
    cells = [next(waiting) if subject else None for subject in gallery.arrangement.subjects]
    panels = tuple(
        None
        if x is None
        else MapScene(
            layers=(x,),
            extent=extent,
            place=gallery.panels[0].canvas.place,
            title=x.name,
            scale_bar=not i,
            north_arrow=False,
            graticule=False,
            legend=False,
        )
        for i, x in enumerate(cells)
    )
    columns = max(gallery.columns, 2 if gallery.swiped else 1)
    figure = FigureScene(
        panels=panels, columns=columns, page=Page(width=max(180, 85 * columns), font_size=7)
    )
    save_with(
        window,
        window.session,
        "Export the comparison",
        "Comparison",
        FIGURES,
        lambda path, _: export_figure(figure, path),
    )


def _export_layer(window: Window) -> None:
    layer, workspace, state = window.session.current, window.session.workspace, window.session.state
    if layer is None:
        return
    able = formats.writable_formats(layer.kind)

    def write(path: Path, index: int) -> None:
        data, chosen = data_to_export(workspace.scene_layer(state, layer.id)), able[index]
        threshold = settings_of(layer.style).get("threshold") if chosen.takes_threshold else None
        formats.write(data, path, chosen.name, threshold=threshold)

    save_with(
        window,
        window.session,
        "Export the layer",
        layer.name,
        [(f.title, f.suffixes) for f in able],
        write,
    )


def _export_script(window: Window) -> None:
    layer, workspace = window.session.current, window.session.workspace
    if layer is None:
        return
    try:
        choices = workspace.choices(workspace.state, layer.id)
        text = script(workspace.state, layer.id, workspace.saved_path_of(layer.id), choices)
    except InputError as error:
        window.say("error", str(error))
        return

    def write(path: Path, _: int) -> None:
        with written_whole(path) as partial_file:
            partial_file.write_text(text, encoding="utf-8")

    save_with(
        window, window.session, "Export a script", layer.name, [("Python script", [".py"])], write
    )
