"""Finite differences, which stay local where a spectral derivative would ring."""

import numpy as np

from isogal.data.arrays import FloatArray
from isogal.spectral.blocks import in_blocks, norm


def central_difference(values: FloatArray, step: float, axis: int, order: int = 1) -> FloatArray:
    """A derivative with second-order accuracy, one-sided at the ends of the axis."""
    for _ in range(order // 2):
        inner = np.moveaxis(np.diff(values, 2, axis), axis, 0) / step**2
        ends = [2 * inner[:1] - inner[1:2], inner, 2 * inner[-1:] - inner[-2:-1]]
        values = np.moveaxis(np.concatenate(ends), 0, axis)
    if order % 2 == 0:
        return values
    # From differences alone, so that level ground gives exactly zero.
    result = np.empty(values.shape)
    given, slope = np.moveaxis(values, axis, 0), np.moveaxis(result, axis, 0)
    np.subtract(given[2:], given[:-2], out=slope[1:-1])
    slope[0] = 4 * (given[1] - given[0]) - slope[1]
    slope[-1] = 4 * (given[-1] - given[-2]) - slope[-2]
    result /= 2 * step
    return result


def steepness(values: FloatArray, spacing: tuple[float, float]) -> FloatArray:
    """The size of the horizontal gradient, for a grid with creases that a spectrum cannot hold."""
    result = np.empty(values.shape)

    def work(rows: slice) -> None:
        first = max(rows.start - 2, 0)
        block = values[first : rows.stop + 1]
        east, north = (central_difference(block, spacing[n], axis=1 - n) for n in range(2))
        result[rows] = norm(east, north)[rows.start - first : rows.stop - first]

    in_blocks(work, values.shape)
    return result


def white_noise_in(values: FloatArray) -> float:
    """Its deviation, from mixed fourth differences, which a smooth field hardly reaches."""
    rough = np.diff(np.diff(values, 2, axis=0), 2, axis=1)
    rough = np.abs(rough[np.isfinite(rough)])
    return 1.4826 * float(np.median(rough)) / 6 if rough.size else 0.0
