"""Which nodes kriging uses."""

import math

import numpy as np
from numpy.typing import NDArray

from isogal.data.arrays import BoolArray, FloatArray
from isogal.spectral.bands import Points
from isogal.spectral.outline import distance_inward
from isogal.spectral.relaxation import Indices

_MOST_POINTS = 500
_GROUP = 45
# Points across the middle, from a quiet border to a crowded one, which needs them for itself.
_FEWEST_ACROSS = (11, 7)
# Shells of nodes by their least depth inside the outline, and the relative spacing in each.
_SHELLS = (0, 0.7, 1.7, 3.5, 6.5, 11, 18, 28, 40)
_SPACINGS = (1, 1.3, 2.3, 4, 6, 8, 8, 8, 8)


def pick_points(known: BoolArray, cell: tuple[float, float], crowding: float) -> Points:
    """Nodes crowded along the outline, which screens those behind it, and sparse inside.

    They come in order of their rows.
    """
    rows, columns = np.nonzero(known)
    if rows.size <= _MOST_POINTS:
        return rows, columns
    depth = (distance_inward(known, cell)[known] - min(cell)) / min(cell)
    shell = np.searchsorted(_SHELLS, depth, "right") - 1
    order = np.argsort((2 * depth).astype(np.int16), kind="stable")
    shell, north, east = shell[order], rows[order] * cell[1], columns[order] * cell[0]
    relative, stagger = np.take(_SPACINGS, shell), shell % 2 / 2 + 1e-6
    widest = math.sqrt(rows.size) / float(np.interp(crowding, (0, 1), _FEWEST_ACROSS))
    closest = max(1.0, 2 * np.count_nonzero(shell == 0) / _MOST_POINTS)
    while True:
        spacing = np.minimum(closest * relative, max(widest, 2 * closest))
        kept = _first_in_each_square(north / spacing + stagger, east / spacing + stagger, shell)
        if kept.size <= _MOST_POINTS:
            kept = np.sort(order[kept])
            return rows[kept], columns[kept]
        closest *= max((kept.size / _MOST_POINTS) ** 0.9, 1.04)


def _first_in_each_square(north: FloatArray, east: FloatArray, shell: Indices) -> Indices:
    up, across = north.astype(np.intp), east.astype(np.intp)
    square = (shell * (up.max() + 1) + up) * (across.max() + 1) + across
    first, index = np.empty(square.max() + 1, np.int32), np.arange(square.size, dtype=np.int32)
    first[square] = square.size
    np.minimum.at(first, square, index)
    return np.flatnonzero(first[square] == index)


def in_groups(points: Points) -> Indices:
    """Rows of indices: sectors about the middle, which show short waves, and one from all over."""
    count = points[0].size
    if count <= 2 * _GROUP:
        return np.arange(count)[None]
    north, east = (along - along.mean() for along in points)
    around = np.argsort(np.arctan2(north / north.std(), east / east.std()), kind="stable")
    starts = np.linspace(0, count - _GROUP, round(count / _GROUP)).astype(np.intp)
    sectors = around[starts[:, None] + np.arange(_GROUP)]
    return np.sort(np.vstack([sectors, _far_apart(north + 1j * east, _GROUP)]))


def _far_apart(places: NDArray[np.complexfloating], count: int) -> list[int]:
    chosen, gap = [0], np.abs(places - places[0])
    while len(chosen) < count:
        chosen.append(int(gap.argmax()))
        np.minimum(gap, np.abs(places - places[chosen[-1]]), out=gap)
    return chosen
