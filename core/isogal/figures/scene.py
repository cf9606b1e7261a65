"""What a map shows. The screen and exported figures both draw from this description."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from isogal.data.arrays import Extent
from isogal.data.coordinate_system import CoordinateSystem
from isogal.data.grid import Grid
from isogal.data.kinds import Data
from isogal.data.profile import Profile
from isogal.data.table import Table
from isogal.figures.colour_scale import ColourBar
from isogal.figures.drawings import drawing_type
from isogal.figures.drawings.base import Drawing
from isogal.figures.extents import on_same_side, union
from isogal.figures.map_label import MapLabel
from isogal.figures.marks import LegendEntry
from isogal.figures.style import Style, as_type

_MOST_COLOUR_BARS = 3


@dataclass(frozen=True)
class SceneLayer:
    """A layer ready to draw. `relief` is another grid that shades it."""

    id: str
    name: str
    data: Data
    style: Style
    relief: Grid | None = None
    is_overlay: bool = False

    def __post_init__(self) -> None:
        # Some operations give a grid or a table, as their input is one or the other.
        object.__setattr__(self, "style", as_type(drawing_type(self.data).style_type, self.style))

    @classmethod
    def of(cls, id: str, name: str, data: Data, style: Style, relief: Data | None) -> "SceneLayer":
        return cls(id, name, data, style, relief if isinstance(relief, Grid) else None)

    @property
    def drawing(self) -> Drawing[Any, Any]:
        return drawing_type(self.data)(
            self.name, self.data, self.style, self.relief, self.is_overlay
        )


@dataclass(frozen=True, kw_only=True)
class MapScene:
    """`layers` run from bottom to top, and `extent` is in the coordinates of `place`."""

    layers: tuple[SceneLayer, ...]
    extent: Extent
    place: CoordinateSystem = field(default_factory=CoordinateSystem)
    profiles: tuple[Profile, ...] = ()
    title: str = ""
    scale_bar: bool = True
    north_arrow: bool = True
    legend: bool = True
    graticule: bool = True
    labels: tuple[MapLabel, ...] = ()

    def __post_init__(self) -> None:
        if (upright := self.place.upright) != self.place:
            object.__setattr__(self, "extent", upright.transform_box_from(self.extent, self.place))
            object.__setattr__(self, "place", upright)


def is_mappable(data: Data) -> bool:
    return drawing_type(data).is_mappable(data)


def extent_of(data: Data, place: CoordinateSystem) -> Extent | None:
    return drawing_type(data).extent_on_map(data, place)


def stacked(layers: Sequence[SceneLayer]) -> list[SceneLayer]:
    """With each table told whether a grid or a picture lies beneath it."""
    told, is_covered = [], False
    for layer in layers:
        is_overlay = is_covered and isinstance(layer.data, Table)
        told.append(
            layer if is_overlay == layer.is_overlay else replace(layer, is_overlay=is_overlay)
        )
        is_covered |= layer.style.opacity > 0 and layer.drawing.is_raster
    return told


def unhidden_layers(layers: Sequence[SceneLayer]) -> list[SceneLayer]:
    """The layers of which something can be seen, bottom first."""
    covered, seen = set(), []
    for layer in reversed(stacked(layers)):
        if layer.style.opacity == 0 or not is_mappable(layer.data):
            continue
        drawing = layer.drawing
        if (footprint := drawing.footprint()) is not None:
            if footprint in covered:
                continue
            if layer.style.opacity == 1 and drawing.is_raster:
                covered.add(footprint)
        seen.append(layer)
    return seen[::-1]


def colour_bars(layers: Sequence[SceneLayer]) -> list[ColourBar]:
    """Bars for the uppermost coloured layers, top first, each as pale as its layer."""
    bars = ((x.drawing.colour_bar(), x.style.opacity) for x in reversed(unhidden_layers(layers)))
    return [replace(bar, opacity=opacity) for bar, opacity in bars if bar][:_MOST_COLOUR_BARS]


def legend_entries(layers: Sequence[SceneLayer]) -> list[LegendEntry]:
    """For the lines and symbols that can be seen, top first. Two layers may share a symbol."""
    entries = (e for layer in reversed(unhidden_layers(layers)) for e in layer.drawing.legend())
    return list({entry.text: entry for entry in entries}.values())


def whole_extent(layers: Iterable[SceneLayer], place: CoordinateSystem) -> Extent | None:
    """The box around all the layers. Points and lines on a grid add no margin to it."""
    rasters: list[Extent] = []
    others: list[Extent] = []
    for layer in layers:
        if extent := extent_of(layer.data, place):
            (rasters if layer.drawing.is_backdrop else others).append(extent)
    if rasters:
        west, east, south, north = union(rasters, place)
        slack = 0.03 * max(east - west, north - south)
        bounds = np.array([west - slack, -east - slack, south - slack, -north - slack])
        others = [on_same_side(box, rasters[0], place) for box in others]
        others = [box for box in others if (np.multiply(box, [1, -1, 1, -1]) < bounds).any()]
    return union(rasters + others, place) if rasters or others else None
