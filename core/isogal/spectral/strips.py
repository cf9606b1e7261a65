"""Carrying a misfit out of a rectangle with least curvature, without iterating.

Along a straight side each cosine is carried out alone, and that has a closed form.
"""

import numpy as np

from isogal.data.arrays import FloatArray
from isogal.spectral.outline import Box

RIM = 2
"""The rows of data that hold a strip: one for its level and one for its slope."""


def rims(values: FloatArray, box: Box) -> tuple[FloatArray, FloatArray]:
    """Copies of the south and north rims of `box`, and of the west and east, edge first."""
    inside = values[box]
    return _ends(inside), _ends(inside.T)


def add_strips(
    values: FloatArray, box: Box, misfits: tuple[FloatArray, FloatArray], across: float, reach: int
) -> None:
    """Add the `misfits` on the `rims` of `box`, dying away over `reach` nodes, around it.

    `across` is the share of the curvature that is measured along a row.
    """
    # Two sides go out first, and the other two then take the corners with them. The mean of
    # both orders favours neither axis.
    for view, (rows, columns), (ends, sides), outward in (
        (values, box, misfits, across),
        (values.T, box[::-1], misfits[::-1], 1 - across),
    ):
        west, east = _carried_out(sides, outward, reach)
        west, east = west[: columns.start][::-1].T, east[: view.shape[1] - columns.stop].T
        widened = np.concatenate([_ends(west), ends, _ends(east)], axis=2)
        south, north = _carried_out(widened, 1 - outward, reach)
        south, north = south[: rows.start][::-1], north[: len(view) - rows.stop]
        span = slice(columns.start - west.shape[1], columns.stop + east.shape[1])
        view[rows, span.start : columns.start] += west / 2
        view[rows, columns.stop : span.stop] += east / 2
        view[rows.start - len(south) : rows.start, span] += south / 2
        view[rows.stop : rows.stop + len(north), span] += north / 2


def _ends(values: FloatArray) -> FloatArray:
    return np.array([values[:RIM], values[: -RIM - 1 : -1]])


def _carried_out(rim: FloatArray, outward: float, reach: int) -> FloatArray:
    """By side, step outward and place along the side. `outward` is that axis's curvature share.

    For one cosine, the squared Laplacian of the strip is the square of a tridiagonal matrix, which
    sines make diagonal, plus a term at either end. Those two add up to one term of rank one among
    the odd sines and one among the even, which the Sherman–Morrison formula inverts.
    """
    import scipy.fft

    edge, behind = scipy.fft.dct(rim).swapaxes(0, 1)[:, :, None]
    length, steps = rim.shape[2], np.arange(1, reach + 1)
    along = 2 - 2 * np.cos(np.pi / length * np.arange(length))
    diagonal = 2 + (1 - outward) / outward * along
    angles = np.pi / (reach + 1) * steps[:, None]
    sines = np.sqrt(2 / (reach + 1)) * np.sin(angles * steps)
    eigenvalues = diagonal - 2 * np.cos(angles)
    end_load = sines[:, :1] / eigenvalues**2
    free = end_load * (edge * (eigenvalues + diagonal) - behind)
    coupling = 2 * sines[0] * (steps % 2 == steps[:, None] % 2)
    held = free - end_load * (coupling @ free) / (1 + coupling @ end_load)
    return np.asarray(scipy.fft.idct(sines @ held))
