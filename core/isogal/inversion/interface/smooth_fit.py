"""The interface on a coarse grid, by least squares with a penalty on its derivatives.

The penalty differs from place to place. Each round sets it to the ratio of the noise to the
roughness found there, so a flat floor is held flat and a steep wall is left free.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from isogal.data.arrays import BoolArray, FloatArray
from isogal.data.progress import checkpoint
from isogal.inversion.interface.banded import factorise_banded
from isogal.modelling.kernels.interface_field import InterfaceField, Layer

_STEPS, _MODEL_ERROR = 8, 1e-4


@dataclass(frozen=True)
class Restraint:
    """The penalty is on derivatives of this `order`, and is judged over `window` cells or more.

    `least`, times the depth to twice the order, bounds how far noise is amplified. `longest`, in
    depths, is the longest wave that the penalty may take out.
    """

    order: int
    window: float
    least: float
    longest: float
    strength: float
    rounds: int


SMOOTH = Restraint(order=3, window=4, least=3e-7, longest=1, strength=1, rounds=9)
STEPPED = Restraint(order=1, window=0.4, least=1e-6, longest=10, strength=3, rounds=16)


def margin_for(depth: FloatArray, spacing: tuple[float, float]) -> int:
    """Enough nodes to put the mirror images out of reach."""
    return int(np.clip(3 * depth.max() / min(spacing), 2, max(depth.shape) / 4))


def fit_smoothly(
    data: FloatArray,
    known: BoolArray,
    start: FloatArray,
    spacing: tuple[float, float],
    layer: Layer,
    noise: float,
    smoothing: float,
    restraint: Restraint,
) -> FloatArray:
    """`data` and `noise` are in metres of slab. `smoothing` multiplies the penalty."""
    from scipy.ndimage import gaussian_filter

    cell, deepest = math.sqrt(math.prod(spacing)), max(float(np.quantile(start, 0.999)), 0)
    order, smoothing = restraint.order, smoothing * restraint.strength
    bends, margin = _bends(data.shape, spacing, order), margin_for(start, spacing)
    window = max(restraint.window * cell, deepest if order > 1 else 0) / np.array(spacing[::-1])
    noise = max(noise, _MODEL_ERROR * float(np.ptp(data)), 1e-6)
    depth, penalty = start, np.full(data.shape, 1e-3 * (deepest + cell) ** (2 * order))
    field = InterfaceField(depth, spacing, layer, margin)
    misfit = (data - field.field()) * known
    for done in range(restraint.rounds):
        checkpoint(0.8 * done / restraint.rounds)
        below = np.maximum(depth, layer.ground)
        resolved, sensitivity = _resolution(below, penalty, cell, layer, order)
        if done > 1:
            freedom = max(float((known * (1 - resolved)).sum()), 0.2 * known.sum())
            variance = max(float((misfit**2).sum()) / freedom, noise**2)
            bending = ((bends @ depth.ravel()) ** 2).reshape(-1, *data.shape).sum(axis=0)
            wanted = smoothing * variance * gaussian_filter(resolved, window)
            wanted /= gaussian_filter(bending, window) + 1e-30
            least = smoothing * restraint.least * (below + cell) ** (2 * order)
            most = np.maximum(
                smoothing * (restraint.longest * max(3 * cell, deepest)) ** (2 * order), least
            )
            penalty = np.clip(np.clip(wanted, penalty / 30, penalty * 30), least, most)
            sensitivity = _resolution(below, penalty, cell, layer, order)[1]
        roughness = bends.T @ (bends * np.tile(penalty.ravel(), order + 1)[:, None])
        step = _step(field, misfit, known, depth, roughness, sensitivity, order)
        cost = (misfit**2).sum() + depth.ravel() @ (roughness @ depth.ravel())
        for share in (1, 0.4, 0.1):
            tried = depth + share * step
            its_field = InterfaceField(tried, spacing, layer, margin)
            its_misfit = (data - its_field.field()) * known
            if (its_misfit**2).sum() + tried.ravel() @ (roughness @ tried.ravel()) < cost:
                depth, field, misfit = tried, its_field, its_misfit
                break
    return depth


def _bends(shape: tuple[int, ...], spacing: tuple[float, float], order: int) -> Any:
    """The derivatives that are penalised, each with a row for every node."""
    import scipy.sparse

    def difference(count: int, step: float, order: int) -> Any:
        rows = np.pad(
            np.diff(np.eye(count), order, axis=0), ((order // 2, order - order // 2), (0, 0))
        )
        return scipy.sparse.csr_array(rows / step**order)

    parts = [
        math.sqrt(math.comb(order, x))
        * scipy.sparse.kron(
            difference(shape[0], spacing[1], order - x), difference(shape[1], spacing[0], x)
        )
        for x in range(order + 1)
    ]
    return scipy.sparse.csr_array(scipy.sparse.vstack(parts))


def _resolution(
    depth: FloatArray, penalty: FloatArray, cell: float, layer: Layer, order: int
) -> tuple[FloatArray, FloatArray]:
    """The share of the wavenumbers that the data decide at each node, and their usual weight."""
    edges = 2 * math.sqrt(math.pi) / cell * np.append(0, np.geomspace(0.02, 1, 12))
    k, area = (edges[1:] + edges[:-1]) / 2, np.diff(edges**2) / edges[-1] ** 2
    seen = np.exp(-2 * k * depth[..., None]) * layer.fading(depth)[..., None] ** 2 + 1e-30
    shares = area * seen / (seen + penalty[..., None] * k ** (2 * order))
    resolved = shares.sum(axis=-1)
    return resolved, (shares * seen).sum(axis=-1) / resolved


def _step(
    field: InterfaceField,
    misfit: FloatArray,
    known: BoolArray,
    depth: FloatArray,
    roughness: Any,
    sensitivity: FloatArray,
    order: int,
) -> FloatArray:
    """One Gauss-Newton step, by conjugate gradients."""
    from scipy.linalg import cho_solve_banded
    from scipy.sparse.linalg import LinearOperator, cg

    size, columns = depth.size, depth.shape[1]
    bands = np.zeros((order * columns + 1, size), order="F")
    reach = range(order + 1)
    for offset in {
        abs(i * columns + sign * j)
        for i in reach
        for j in reach[: order + 1 - i]
        for sign in (1, -1)
    }:
        bands[offset, : size - offset] = roughness.diagonal(offset)
    bands[0] += (sensitivity * np.where(known, 1, 0.01)).ravel() + 1e-13 * bands[0]
    factor = factorise_banded(bands)

    def normal(change: FloatArray) -> FloatArray:
        seen = field.change_transposed(field.change(change.reshape(depth.shape)) * known)
        return np.asarray(seen.ravel() + roughness @ change)

    def precondition(gradient: FloatArray) -> FloatArray:
        return np.asarray(cho_solve_banded((factor, True), gradient, check_finite=False))

    matrix, inverse = (LinearOperator((size, size), f, dtype=float) for f in (normal, precondition))
    gradient = field.change_transposed(misfit).ravel() - roughness @ depth.ravel()
    return np.asarray(cg(matrix, gradient, maxiter=_STEPS, M=inverse)[0]).reshape(depth.shape)
