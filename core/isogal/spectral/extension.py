"""A grid with its blanks filled and its borders carried on, ready for a transform."""

import math
from dataclasses import dataclass

import numpy as np

from isogal.data.arrays import FloatArray
from isogal.spectral import pyramid
from isogal.spectral.blocks import in_blocks
from isogal.spectral.regional import Regional, long_waves
from isogal.spectral.single_threaded_blas import single_threaded_blas

_MARGIN_SHARE = 0.08
_SMALL_MARGIN = 24
_KRIGED_NODES = 18_000
_LONGEST_KRIGED_SIDE = 800
_SURROUND = 2.2


@dataclass(frozen=True)
class ExtendedGrid:
    """The field is `local` plus `regional`. The grid's own nodes are `local[inner]`."""

    local: FloatArray
    inner: tuple[slice, slice]
    regional: Regional


def without_extension(values: FloatArray, spacing: tuple[float, float]) -> ExtendedGrid:
    """No extension. Blanks are still filled."""
    level = _midrange(values)
    local = values - level
    if np.isnan(local).any():
        whole, inner = _padded(values, spacing, level)
        _fill_by_kriging(whole, values.shape, spacing)
        local = whole[inner].copy()
    return ExtendedGrid(
        local, (slice(0, len(local)), slice(0, local.shape[1])), Regional.constant(level)
    )


def extend_field(values: FloatArray, spacing: tuple[float, float]) -> ExtendedGrid:
    """The likeliest continuation of a potential field."""
    middle = _midrange(values)
    whole, inner = _padded(values, spacing, middle)
    return extend_padded(whole, inner, middle, values.shape, spacing)


@single_threaded_blas()
def extend_padded(
    whole: FloatArray,
    inner: tuple[slice, slice],
    middle: float,
    grid_shape: tuple[float, ...],
    spacing: tuple[float, float],
    counts: FloatArray | None = None,
) -> ExtendedGrid:
    """`extend_field` of a grid already less `middle` and in its blank `padding`.

    `whole` may be a coarser level of that, with the `counts` of values behind each of its nodes.
    """
    found = _fill_by_kriging(whole, grid_shape, spacing, counts)
    smooth = found.by_rows(
        np.arange(whole.shape[1]) * spacing[0], np.arange(len(whole)) * spacing[1]
    )

    def subtract(rows: slice) -> None:
        whole[rows] -= smooth(rows)

    in_blocks(subtract, whole.shape, block_nodes=1 << 17)
    _taper(whole, inner)
    regional = Regional(found.terms, found.kx, found.ky, found.level + middle, found.slope)
    return ExtendedGrid(whole, inner, regional)


def extend_amplitude(values: FloatArray, spacing: tuple[float, float]) -> ExtendedGrid:
    """A quick continuation for a grid that is no potential field, and is never negative."""
    return extend_padded_amplitude(*_padded(values, spacing, 0.0), spacing)


def extend_padded_amplitude(
    whole: FloatArray, inner: tuple[slice, slice], spacing: tuple[float, float]
) -> ExtendedGrid:
    # Past a peak near the border, a smooth fill would plunge below zero and leave a false crest.
    np.sqrt(np.abs(whole, out=whole), out=whole)
    highest = np.nanmax(whole)
    level = pyramid.fill_smoothly(whole, spacing) ** 2
    np.square(np.clip(whole, 0, highest, out=whole), out=whole)
    whole -= level
    _taper(whole, inner)
    return ExtendedGrid(whole, inner, Regional.constant(level))


def _midrange(values: FloatArray) -> float:
    # Unlike the mean this is exact on a flat grid, whose derivatives are then exactly zero.
    return float(np.nanmin(values) + np.nanmax(values)) / 2


def padding(
    grid_shape: tuple[int, ...], spacing: tuple[float, float]
) -> tuple[list[int], list[slice]]:
    """The shape of a grid with its margins, and where the grid lies in that."""
    import scipy.fft

    lengths = [size * step for size, step in zip(grid_shape, spacing[::-1], strict=True)]
    shape, inner = [], []
    for size, length in zip(grid_shape, lengths, strict=True):
        share = _MARGIN_SHARE * min(math.sqrt(max(lengths) / length), 2)
        total = scipy.fft.next_fast_len(size + 2 * max(round(share * size), _SMALL_MARGIN), True)
        shape.append(total)
        inner.append(slice((total - size) // 2, (total - size) // 2 + size))
    return shape, inner


def _padded(
    values: FloatArray, spacing: tuple[float, float], level: float
) -> tuple[FloatArray, tuple[slice, slice]]:
    shape, inner = padding(values.shape, spacing)
    whole = np.empty(shape)
    whole[: inner[0].start] = whole[inner[0].stop :] = np.nan
    middle, columns = whole[inner[0]], inner[1]

    def copy(rows: slice) -> None:
        middle[rows, : columns.start] = middle[rows, columns.stop :] = np.nan
        np.subtract(values[rows], level, out=middle[rows, columns])

    in_blocks(copy, values.shape, block_nodes=1 << 19)
    return whole, (inner[0], inner[1])


def _fill_by_kriging(
    whole: FloatArray,
    grid_shape: tuple[float, ...],
    spacing: tuple[float, float],
    counts: FloatArray | None = None,
) -> Regional:
    """Fill `whole` in place, and return its long waves."""
    from isogal.spectral.kriging import krige

    most_nodes = int(_KRIGED_NODES * whole.size / math.prod(grid_shape))
    most_nodes = min(most_nodes, int(whole.size * (_LONGEST_KRIGED_SIDE / max(whole.shape)) ** 2))
    levels = pyramid.build_levels(pyramid.Level(whole, spacing), most_nodes)
    coarse = levels[-1]
    (rows, columns), (dx, dy) = coarse.values.shape, coarse.spacing
    width, height = grid_shape[1] * spacing[0], grid_shape[0] * spacing[1]
    # Room around the data in proportion to its longer side, within reason for a narrow strip.
    room_x, room_y = (_SURROUND * min(max(width, height), 3 * side) for side in (width, height))
    wide = (
        max(rows + 1, round((height + room_y) / dy)),
        max(columns + 1, round((width + room_x) / dx)),
    )
    trusted = pyramid.well_covered(levels, counts)
    prediction = krige(trusted, coarse.spacing, wide)

    anomaly, (level, per_column, per_row) = prediction.anomaly, prediction.plane
    plane = level + per_column * np.arange(columns) + per_row * np.arange(rows)[:, None]
    pyramid.fill(levels, anomaly[:rows, :columns] + plane)
    anomaly[:rows, :columns] = coarse.values - plane

    first_node = (dx - spacing[0]) / 2, (dy - spacing[1]) / 2
    slope = float(per_column / dx), float(per_row / dy)
    level -= slope[0] * first_node[0] + slope[1] * first_node[1]
    waves = long_waves(
        anomaly, prediction.beyond, wide, coarse.spacing, first_node, (width, height)
    )
    return Regional(*waves, float(level), slope)


def _taper(whole: FloatArray, inner: tuple[slice, slice]) -> None:
    for view, kept in ((whole, inner[0]), (whole.T, inner[1])):
        for margin in (view[: kept.start], view[kept.stop :][::-1]):
            # The third nearest the data is left as predicted.
            rise = np.minimum(1.5 * (np.arange(len(margin)) + 0.5) / len(margin), 1)
            margin *= np.sin(np.pi / 2 * rise)[:, None] ** 2
