"""Changing the coordinate system that a project's map is drawn in."""

from dataclasses import replace

from isogal.data.coordinate_system import CoordinateSystem
from isogal.figures.extents import box_on_map
from isogal.figures.page import FigureLayout
from isogal.project.state import Layer, State


def with_map_in(state: State, place: CoordinateSystem) -> State:
    """Saved figures keep their ground."""
    for layout in state.of_kind(FigureLayout):
        if layout.extent is not None:
            extent = box_on_map(layout.extent, state.place, place)
            state = state.with_record(replace(layout, extent=extent))
    return replace(state, place=place)


def with_layer_on_map(state: State, layer: Layer, place: CoordinateSystem) -> State:
    """With the layer added under a free name.

    Points in degrees are gridded on a projection, and the map follows the first such grid.
    """
    is_first_grid = layer.kind == "grid" and all(x.kind != "grid" for x in state.layers)
    is_projected = place.crs is not None and place.crs.is_projected
    if is_first_grid and layer.derivation and is_projected and state.place.in_degrees:
        state = with_map_in(state, place)
    return state.with_layer(replace(layer, name=state.free_name(layer.name)), place)
