"""Predicting a field beyond its data, by kriging on a small lattice.

The field is modelled as a level, a slope if the data show one, noise, and independent bands of
wavelength an octave apart. The bands' strengths are found by restricted likelihood, in groups of
points. Each is then made stronger where the data are lively at its scale and along the strikes the
data show, so a quiet border stays quiet and a dyke runs on.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from isogal.data.arrays import FloatArray
from isogal.data.progress import checkpoint
from isogal.spectral.bands import Band, Points, envelope
from isogal.spectral.differences import white_noise_in
from isogal.spectral.field_statistics import border_crowding, laplacian, strike_weights
from isogal.spectral.kriging_points import in_groups, pick_points
from isogal.spectral.single_threaded_blas import single_threaded_blas

_FEWEST_POINTS = 12
_SHORTEST_SCALE = 4.5
_LONGEST_SCALE = 0.6
# The likelihood is climbed by a few long steps. At its top, quiet borders are predicted worse.
_LIKELIHOOD_STEPS = 2
_STEP_POWER = 1.5
_FIRST_SHORTEST, _FIRST_NOISE = 0.05, 3e-4
_SHORTEST_OVER_NOISE = 10
# A slope counts only beyond this χ² (two degrees of freedom); the long bands take up the rest.
_SLOPE_THRESHOLD = 10.0
_JITTER = 1e-8
# Where sources crowd the border, the data cannot fix the longest waves or the level behind them,
# and an overestimate shifts the whole vertical derivative. So both are drawn toward a plain guess.
# docs/validation/borders.md says how these and the other constants were chosen.
_LONGEST_BAND_TRUST = 0.4
_PULL_TO_MEDIAN = 0.8
_FAR_STEP = 8
_ROWS_AT_ONCE = 24


@dataclass(frozen=True)
class Prediction:
    """An anomaly over a plane: level, and slope per column and row.

    The anomaly covers the lattice, and then sparser rows and columns at the places `beyond`.
    """

    anomaly: FloatArray
    beyond: list[FloatArray]
    plane: FloatArray


@single_threaded_blas()
def krige(values: FloatArray, spacing: tuple[float, float], wide: tuple[int, int]) -> Prediction:
    """Predict over a period of `wide` nodes, whose first rows and columns are those of `values`."""
    beyond = list(map(_far_places, values.shape, wide))
    places = [np.r_[:size, far] for size, far in zip(values.shape, beyond, strict=True)]
    anomaly = np.zeros((places[0].size, places[1].size))
    held = [np.flatnonzero(~np.isnan(values).all(axis)) for axis in (1, 0)]
    box = values[held[0][0] : held[0][-1] + 1, held[1][0] : held[1][-1] + 1]
    cell = spacing[0] / math.sqrt(math.prod(spacing)), spacing[1] / math.sqrt(math.prod(spacing))
    curvature = laplacian(box / (np.nanmax(np.abs(box)) or 1), cell)
    crowding = border_crowding(curvature)
    rows, columns = pick_points(~np.isnan(box), cell, crowding)
    points = rows + held[0][0], columns + held[1][0]
    data = values[points]
    drift = np.column_stack([np.ones(data.size), points[1], points[0]])
    rough_plane, _, rank, _ = np.linalg.lstsq(drift, data)
    if data.size < _FEWEST_POINTS or rank < 3:
        return Prediction(anomaly, beyond, np.array([data.mean(), 0, 0]))
    spread = float(np.std(data - drift @ rough_plane))
    if spread <= 1e-12 * np.abs(data).max():
        return Prediction(anomaly, beyond, rough_plane)
    data = data / spread

    strikes = strike_weights(curvature, cell)
    bands = [
        Band(scale, crowding, strikes, cell, values.shape, wide) for scale in _scales(points, cell)
    ]
    # By lag and then band, so that one look-up serves all the bands.
    tables = np.column_stack([band.covariances(*box.shape).ravel() for band in bands])
    # Two points' lag is the difference of these, and a lag has the covariance of its opposite.
    offsets = rows * (2 * box.shape[1] - 1) + columns
    tables = tables[box.shape[1] - 1 :]
    checkpoint()
    noise = (white_noise_in(box) / spread) ** 2
    strengths = _likeliest_strengths(tables, offsets, data, drift, in_groups(points), noise)
    strengths[-2] *= _LONGEST_BAND_TRUST**crowding
    from_box = [along - first[0] for along, first in zip(places, held, strict=True)]
    amplitudes = [
        math.sqrt(strength) * envelope(curvature, band, cell, from_box, wide)
        for band, strength in zip(bands, strengths[:-1], strict=True)
    ]
    at_points = np.column_stack([amplitude[points] for amplitude in amplitudes])
    checkpoint()
    factor = _factor(tables, offsets, at_points, strengths[-1])
    weights, plane = _solve(factor, data, drift, _PULL_TO_MEDIAN * crowding)
    for band, amplitude, loads in zip(bands, amplitudes, at_points.T * weights, strict=True):
        anomaly[: len(amplitude), : amplitude.shape[1]] += amplitude * band.field(
            loads, points, beyond
        )
    return Prediction(anomaly * spread, beyond, plane * spread)


def _far_places(size: int, period: int) -> FloatArray:
    count = math.ceil((period - size) / _FAR_STEP)
    return size - 0.5 + (np.arange(count) + 0.5) * (period - size) / count


def _scales(points: Points, cell: tuple[float, float]) -> FloatArray:
    extent = max(np.ptp(points[1]) * cell[0], np.ptp(points[0]) * cell[1])
    longest = max(_LONGEST_SCALE * extent, 2 * _SHORTEST_SCALE)
    return np.geomspace(_SHORTEST_SCALE, longest, round(math.log2(longest / _SHORTEST_SCALE)) + 1)


def _likeliest_strengths(
    tables: FloatArray,
    offsets: NDArray[np.intp],
    data: FloatArray,
    drift: FloatArray,
    groups: NDArray[np.intp],
    measured_noise: float,
) -> FloatArray:
    """The bands' variances and then the noise's, with the `groups` taken as independent.

    Each step scales a strength by the energy found in its band over the energy expected there.
    """
    lags = np.abs(offsets[groups][:, :, None] - offsets[groups][:, None, :])
    covariances = tables.take(lags.ravel(), axis=0, mode="clip").T
    data, drift, identity = data[groups, None], drift[groups], np.eye(groups.shape[1])
    # An orthogonal drift can be projected out even where a group lies along a line.
    drift = np.linalg.qr(drift)[0]
    others = np.ones(len(covariances) - 1)
    strengths: FloatArray = np.r_[_FIRST_SHORTEST, others, _FIRST_NOISE] / len(covariances)
    # So few steps would not climb to strong noise from the usual start. The shortest band rises
    # with it, or the long bands would take up the noise that is left and carry it far out.
    strengths[-1] = max(strengths[-1], measured_noise)
    strengths[0] = max(strengths[0], _SHORTEST_OVER_NOISE * measured_noise)
    for _ in range(_LIKELIHOOD_STEPS):
        total = (strengths[:-1] @ covariances).reshape(lags.shape)
        total += (strengths[-1] + _JITTER * (1 + strengths.sum())) * identity
        precision = np.array([_inverse(matrix) for matrix in total])
        of_drift = precision @ drift
        precision -= of_drift @ np.linalg.inv(drift.mT @ of_drift) @ of_drift.mT
        weights = precision @ data
        found, expected = (
            np.append(covariances @ matrices.ravel(), matrices.trace(axis1=1, axis2=2).sum())
            for matrices in (weights * weights.mT, precision)
        )
        strengths = strengths * np.clip(found / expected, 1e-3, 1e3) ** _STEP_POWER
    return strengths


def _inverse(matrix: FloatArray) -> FloatArray:
    factor = scipy.linalg.lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)[0]
    root = scipy.linalg.lapack.dtrtri(factor, lower=1, overwrite_c=1)[0]
    return np.asarray(root.T @ root)


def _factor(
    tables: FloatArray, offsets: NDArray[np.intp], amplitudes: FloatArray, noise: float
) -> FloatArray:
    """Cholesky factor of the covariances of the points, given each band's amplitude at them."""
    total = np.zeros((offsets.size, offsets.size))
    for start in range(0, offsets.size, _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        # The offsets ascend. Lags below zero fall in the triangle that is not read.
        parts = tables.take(offsets[start:] - offsets[block, None], axis=0, mode="clip")
        parts *= amplitudes[start:]
        np.matmul(parts, amplitudes[block, :, None], out=total[block, start:, None])
    total.flat[:: len(total) + 1] += noise + _JITTER * (1 + total.diagonal().max())
    return scipy.linalg.cho_factor(total.T, lower=True, overwrite_a=True, check_finite=False)[0]


def _solve(
    factor: FloatArray, data: FloatArray, drift: FloatArray, pull: float
) -> tuple[FloatArray, FloatArray]:
    """The weight of each point, and the plane, moved by the share `pull` toward the median."""
    solved = scipy.linalg.cho_solve((factor, True), np.c_[data, drift], check_finite=False)
    moments, normal = drift.T @ solved[:, 0], drift.T @ solved[:, 1:]
    uncertainty = np.linalg.inv(normal)
    slope = (uncertainty @ moments)[1:]
    evidence = float(slope @ np.linalg.solve(uncertainty[1:, 1:], slope))
    slope *= 1 - (_SLOPE_THRESHOLD / max(evidence, _SLOPE_THRESHOLD)) ** 2
    plane = np.array([(moments[0] - normal[0, 1:] @ slope) / normal[0, 0], *slope])
    plane[0] += pull * np.median(data - drift @ plane)
    return solved[:, 0] - solved[:, 1:] @ plane, plane
