"""A map scene drawn with Matplotlib."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle
from matplotlib.transforms import Affine2D, BboxTransformTo, ScaledTranslation, Transform

from isogal.data.progress import checkpoint
from isogal.figures import furniture
from isogal.figures.colour_scale import ColourBar
from isogal.figures.draw_legend import draw_legend, legend_height
from isogal.figures.draw_marks import INK, draw_marks
from isogal.figures.extents import to_map_coordinates
from isogal.figures.graticule import graticule, is_on_earth
from isogal.figures.numerals import round_ticks
from isogal.figures.raster import PixelFrame
from isogal.figures.scene import MapScene, SceneLayer, colour_bars, legend_entries, unhidden_layers

_ON_TOP = 10_000
_TEXT_PLATE = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.8}
# In ems: the numbers and the name of the lower axis.
_AXIS_ROOM = 3.3
_TICK_SPACING = 9


@dataclass(frozen=True)
class PageBox:
    """A place on the page in points, from its lower left corner."""

    left: float
    bottom: float
    width: float
    height: float

    def axes(self, figure: Figure) -> Axes:
        across, up = figure.get_size_inches() * 72
        return figure.add_axes(
            (self.left / across, self.bottom / up, self.width / across, self.height / up)
        )


def shape_of(scene: MapScene) -> float:
    """The map's height over its width."""
    west, east, south, north = scene.extent
    return (north - south) / (east - west) * furniture.aspect(scene.place, scene.extent)


def bar_room(bar: ColourBar, em: float) -> float:
    """The width a colour bar takes with its numbers and label."""
    longest = max((len(label) for _, label in bar.scale.ticks(7)), default=1)
    return em * (4.6 + 0.62 * longest)


def legend_room(scene: MapScene, width: float, em: float) -> float:
    """The height that the legend takes beneath a map of this width."""
    return legend_height(legend_entries(scene.layers), width, em) if scene.legend else 0.0


def graticule_room(scene: MapScene, em: float) -> float:
    """What its labels take above the map and to the right."""
    return em if scene.graticule and is_on_earth(scene.place) else 0.0


def draw_map(
    figure: Figure, box: PageBox, scene: MapScene, em: float, legend_width: float = 0
) -> Axes:
    axes = box.axes(figure)
    per_point = figure.dpi / 72
    width, height = max(round(box.width * per_point), 1), max(round(box.height * per_point), 1)
    frame = PixelFrame(scene.extent, width, height, scene.place)
    for order, layer in enumerate(unhidden_layers(scene.layers)):
        checkpoint()
        draw_layer(axes, layer, frame, 1 / per_point, 10 + order)
    _draw_profiles(axes, scene, em)
    _draw_labels(axes, scene)
    _draw_frame(axes, scene, box, em)
    if scene.graticule:
        _draw_graticule(axes, scene, box, em)
    if scene.scale_bar:
        _draw_scale_bar(axes, scene, box, em)
    if scene.north_arrow:
        _draw_north_arrow(axes, scene, em)
    if room := legend_room(scene, across := legend_width or box.width, em):
        left = box.left - (across - box.width) / 2
        beneath = PageBox(left, box.bottom - _AXIS_ROOM * em - room, across, room)
        draw_legend(beneath.axes(figure), legend_entries(scene.layers), across, em)
    draw_bars(
        figure,
        replace(box, width=box.width + graticule_room(scene, em)),
        colour_bars(scene.layers),
        em,
    )
    return axes


def draw_bars(figure: Figure, box: PageBox, bars: Iterable[ColourBar], em: float) -> None:
    """To the right of `box`."""
    left = box.left + box.width + em
    length = min(box.height, max(0.6 * box.height, 24 * em))
    for bar in bars:
        _draw_bar(
            figure, PageBox(left, box.bottom + (box.height - length) / 2, em, length), bar, em
        )
        left += bar_room(bar, em)


def _halo(width: float) -> list[patheffects.AbstractPathEffect]:
    return [patheffects.withStroke(linewidth=width, foreground="white")]


def draw_layer(
    axes: Axes, layer: SceneLayer, frame: PixelFrame, points_per_pixel: float, z: int
) -> None:
    opacity = layer.style.opacity
    if raster := layer.drawing.raster(frame):
        pixels, covered = raster
        pixels[..., 3] = pixels[..., 3] * opacity
        axes.imshow(
            pixels,
            extent=covered.extent,
            origin="lower",
            interpolation="none",
            aspect="auto",
            zorder=z,
        )
    for marks in layer.drawing.marks(frame, points_per_pixel):
        draw_marks(axes, marks, opacity, z)


def _draw_profiles(axes: Axes, scene: MapScene, em: float) -> None:
    for profile in scene.profiles:
        path = profile.path_in(scene.place)
        axes.plot(
            *path.T, color=INK, lw=1.1, marker="o", ms=2.5, path_effects=_halo(2.6), zorder=_ON_TOP
        )
        for point, name in zip(path[[0, -1]], furniture.end_names(profile.name), strict=True):
            if name:
                axes.annotate(
                    name,
                    tuple(point),
                    (0, 0.75 * em),
                    textcoords="offset points",
                    ha="center",
                    weight="bold",
                    zorder=_ON_TOP,
                    bbox=_TEXT_PLATE,
                )


def _draw_labels(axes: Axes, scene: MapScene) -> None:
    west, east, south, north = scene.extent
    for label in scene.labels:
        at = np.array([label.x]), np.array([label.y])
        (x,), (y,) = to_map_coordinates(*at, label.place, scene.place, scene.extent)
        if west <= x <= east and south <= y <= north:
            axes.text(x, y, label.name, ha="center", va="center", zorder=_ON_TOP, bbox=_TEXT_PLATE)


def _draw_graticule(axes: Axes, scene: MapScene, box: PageBox, em: float) -> None:
    counts = (side / (_TICK_SPACING * em) for side in (box.width, box.height))
    lines = graticule(scene.place, scene.extent, *counts)
    faint = LineCollection(lines.paths, colors="#3c444c", lw=0.3, alpha=0.5, zorder=_ON_TOP - 1)
    axes.add_collection(faint, autolim=False)
    write = partial(
        axes.annotate,
        xycoords="axes fraction",
        textcoords="offset points",
        size=0.8 * em,
        color="#50575e",
    )
    for share, text in lines.top:
        write(text, (share, 1), (0, 0.2 * em), ha="center", va="bottom")
    for share, text in lines.right:
        write(text, (1, share), (0.3 * em, 0), ha="left", va="center", rotation=90)


def _draw_frame(axes: Axes, scene: MapScene, box: PageBox, em: float) -> None:
    west, east, south, north = scene.extent
    x_label, y_label = (
        furniture.lower_axis_label(scene.place),
        furniture.axis_labels(scene.place)[1],
    )
    for axis, low, high, length in (
        (axes.xaxis, west, east, box.width),
        (axes.yaxis, south, north, box.height),
    ):
        ticks = round_ticks(low, high, length / (_TICK_SPACING * em))
        axis.set_ticks([value for value, _ in ticks], [label for _, label in ticks])
    for text in axes.get_yticklabels():
        text.set(rotation=90, va="center")
    axes.set(xlim=(west, east), ylim=(south, north), xlabel=x_label, ylabel=y_label)
    fitting = (box.width + 6 * em) / (0.56 * len(x_label))
    axes.xaxis.label.set_fontsize(min(max(fitting, 0.6 * em), em))
    for spine in axes.spines.values():
        spine.set_zorder(_ON_TOP + 1)


def _points_from(axes: Axes, corner: tuple[float, float]) -> Transform:
    """Coordinates in points from a corner of the map."""
    inches = axes.figure.dpi_scale_trans
    return (
        Affine2D().scale(1 / 72) + inches + ScaledTranslation(*corner, BboxTransformTo(axes.bbox))
    )


def _plate(axes: Axes, box: PageBox, transform: Transform) -> None:
    axes.add_artist(
        FancyBboxPatch(
            (box.left, box.bottom),
            box.width,
            box.height,
            boxstyle="round,pad=0,rounding_size=2",
            transform=transform,
            fc="white",
            ec="none",
            alpha=0.8,
            zorder=_ON_TOP,
        )
    )


def _draw_scale_bar(axes: Axes, scene: MapScene, box: PageBox, em: float) -> None:
    share, text = furniture.scale_bar(scene.place, scene.extent)
    length, at = share * box.width, _points_from(axes, (0, 0))
    room = max(length, 0.62 * em * len(text))
    _plate(axes, PageBox(0.5 * em, 0.5 * em, room + em, 2.2 * em), at)
    for half, fill in enumerate((INK, "white")):
        corner = (em + (room - length) / 2 + half * length / 2, 0.9 * em)
        axes.add_artist(
            Rectangle(
                corner, length / 2, 0.35 * em, transform=at, fc=fill, ec=INK, lw=0.5, zorder=_ON_TOP
            )
        )
    axes.text(
        em + room / 2, 1.6 * em, text, transform=at, ha="center", size=0.9 * em, zorder=_ON_TOP
    )


def _draw_north_arrow(axes: Axes, scene: MapScene, em: float) -> None:
    at = _points_from(axes, (1, 1))
    dart = furniture.north_arrow_outline(furniture.north_bearing(scene.place, scene.extent))
    _plate(axes, PageBox(-2.3 * em, -3.9 * em, 1.8 * em, 3.4 * em), at)
    outline = np.array(dart) * 1.6 * em + (-1.4 * em, -2.75 * em)
    axes.add_artist(Polygon(outline, transform=at, fc=INK, ec="none", zorder=_ON_TOP))
    axes.text(-1.4 * em, -1.65 * em, "N", transform=at, ha="center", size=0.9 * em, zorder=_ON_TOP)


def _draw_bar(figure: Figure, box: PageBox, bar: ColourBar, em: float) -> None:
    axes = box.axes(figure)
    axes.imshow(
        bar.scale.colours[:, None],
        alpha=bar.opacity,
        extent=(0, 1, 0, 1),
        origin="lower",
        aspect="auto",
        interpolation="none",
    )
    ticks = bar.scale.ticks(int(np.clip(box.height / (2.6 * em), 3, 7)))
    axes.set_xticks([])
    axes.set_yticks([position for position, _ in ticks], [label for _, label in ticks])
    axes.set_ylim(0, 1)
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    room = (box.height + 6 * em) / (0.56 * max(len(bar.label), 1))
    axes.set_ylabel(bar.label, size=float(np.clip(room, 0.7 * em, em)))
