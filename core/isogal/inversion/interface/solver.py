"""An interface from its gravity: its broad form on a coarse grid, then the detail on the full one.

Only shallow parts give fine detail, and there Bott's iteration converges quickly.
"""

import math

import numpy as np

from isogal.data.arrays import BoolArray, FloatArray
from isogal.data.errors import InputError
from isogal.inversion.interface.smooth_fit import SMOOTH, STEPPED, fit_smoothly, margin_for
from isogal.modelling.kernels.interface_field import InterfaceField, Layer
from isogal.spectral.differences import white_noise_in
from isogal.spectral.single_threaded_blas import single_threaded_blas

_MOST_COARSE_NODES, _FEWEST_ACROSS = 100**2, 8
_BOTT_STEPS, _CELLS_IN_DEPTH = 4, 16
_STEEPEST_SMOOTH = 1.2


@single_threaded_blas()
def solve(
    gravity: FloatArray,
    known: BoolArray,
    spacing: tuple[float, float],
    layer: Layer,
    smoothing: float,
    shape_of_floor: str,
) -> FloatArray:
    """The depth at each node. `gravity` is in mGal, with its blanks filled."""
    from scipy.ndimage import gaussian_filter, zoom

    if gravity.shape[1] > gravity.shape[0]:  # Short rows make a narrow band to factorise.
        return solve(gravity.T, known.T, spacing[::-1], layer, smoothing, shape_of_floor).T
    data = gravity / layer.slab
    deepest = layer.reference + max(float(data.max()), 0)
    noise = white_noise_in(np.where(known, data, np.nan))
    shape = _coarse_shape(data.shape, spacing, deepest)
    ratios = np.divide(data.shape, shape)
    coarse, cells = _resampled(data, shape), (spacing[0] * ratios[1], spacing[1] * ratios[0])
    seen = zoom(known * 1.0, 1 / ratios, order=1, mode="nearest", grid_mode=True) > 0.5
    start = _slab_depth(gaussian_filter(coarse, 1), layer)
    coarse_noise = noise / math.sqrt(ratios.prod())
    problem = coarse, seen | ~seen.any(), start, cells, layer, coarse_noise, smoothing
    is_stepped = shape_of_floor == "stepped"
    depth = fit_smoothly(*problem, STEPPED if is_stepped else SMOOTH)
    slopes = np.hypot(*np.gradient(depth, cells[1], cells[0]))
    # A smooth surface ripples beside a steep wall.
    if shape_of_floor == "auto" and np.quantile(slopes, 0.997) > _STEEPEST_SMOOTH:
        is_stepped, depth = True, fit_smoothly(*problem, STEPPED)
    if shape == data.shape:
        return depth
    if is_stepped:
        depth = zoom(depth, ratios, order=1, mode="nearest", grid_mode=True)
    else:
        depth = _resampled(depth, data.shape)
    if depth.min() > 4 * max(cells):
        return depth
    modelled = gravity_of(depth, spacing, layer) / layer.slab
    detail = _above_noise((data - modelled) * known, noise * math.sqrt(smoothing), max(ratios))
    # Short waves over a deep part of the interface cannot be its own.
    detail *= np.exp(-((np.maximum(depth, 0) / (2 * max(cells))) ** 2))
    target = modelled + detail
    for step in range(_BOTT_STEPS):
        if step:
            detail = target - gravity_of(depth, spacing, layer) / layer.slab
        if np.abs(detail).max() < 1e-3 * np.ptp(depth):
            break
        depth = depth + detail / np.maximum(layer.fading(np.maximum(depth, layer.ground)), 0.2)
    return depth


def gravity_of(depth: FloatArray, spacing: tuple[float, float], layer: Layer) -> FloatArray:
    return layer.slab * InterfaceField(depth, spacing, layer, margin_for(depth, spacing)).field()


def _slab_depth(thickness: FloatArray, layer: Layer) -> FloatArray:
    """The depth at which an endless layer would give each value."""
    if math.isinf(layer.decay):
        return layer.reference + thickness
    most = layer.decay * math.exp((layer.ground - layer.reference) / layer.decay)
    if thickness.max() > 0.97 * most:
        raise InputError(
            f"With a contrast that fades so fast, no depth gives more than "
            f"{abs(most * layer.slab):.3g} mGal, but the anomaly reaches "
            f"{abs(thickness.max() * layer.slab):.3g}. Raise the contrast or decay_depth."
        )
    return np.asarray(layer.reference - layer.decay * np.log1p(-thickness / most))


def _coarse_shape(
    shape: tuple[int, ...], spacing: tuple[float, float], deepest: float
) -> tuple[int, ...]:
    sides = np.multiply(shape, spacing[::-1])
    cell = max(math.sqrt(sides.prod() / _MOST_COARSE_NODES), deepest / _CELLS_IN_DEPTH)
    counts = np.minimum(np.clip(sides / cell, _FEWEST_ACROSS, _MOST_COARSE_NODES / 8), shape)
    is_nearly_whole = math.prod(shape) < 1.7 * counts.prod()
    return shape if is_nearly_whole else tuple(counts.astype(int).tolist())


def _resampled(values: FloatArray, shape: tuple[int, ...]) -> FloatArray:
    """The same cosines on other cells over the same ground."""
    import scipy.fft

    terms = scipy.fft.dctn(values, norm="forward")[: shape[0], : shape[1]]
    return np.asarray(scipy.fft.idctn(terms, s=shape, norm="forward"))


def _above_noise(misfit: FloatArray, noise: float, reach: float) -> FloatArray:
    """What stands clear of the noise, octave by octave and place by place."""
    from scipy.ndimage import gaussian_filter

    kept, rest = np.zeros(misfit.shape), misfit.astype(np.float32)
    impulse = np.pad(np.ones((1, 1)), 8 * math.ceil(reach))
    for width in 2.0 ** np.arange(math.ceil(math.log2(reach)) + 1):
        smoother, wider = (gaussian_filter(each, width, truncate=3) for each in (rest, impulse))
        band, expected = rest - smoother, noise**2 * float(((impulse - wider) ** 2).sum())
        energy = gaussian_filter(band**2, 2 * width, truncate=2)
        kept += band * np.maximum(1 - 4 * expected / (energy + 1e-30), 0)
        rest, impulse = smoother, wider
    return kept
