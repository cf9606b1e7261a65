"""How a field's detail is shared among directions, and between its border and its middle."""

import math

import numpy as np
import scipy.fft
import scipy.ndimage

from isogal.data.arrays import FloatArray
from isogal.spectral.outline import distance_inward

_BINS = 72
_BLUR_DEGREES = 8
_EVEN_SHARE = 0.25
# In radians per cell: longer waves have too few directions, and shorter ones are mostly noise.
_USED_WAVENUMBERS = (0.15, 1.2)
# Curvature along the border over that of the whole grid: from isolated sources to crowded ones.
_QUIET_TO_CROWDED = (0.15, 0.45)
_BORDER_SHARE = 0.12


def border_crowding(curvature: FloatArray) -> float:
    """0 where all the sources lie well inside the outline, rising to 1 where they reach it."""
    # Smoothed, so that light noise does not pass for sources.
    bent = scipy.ndimage.gaussian_filter(curvature, 1.5, mode="constant", cval=np.nan, radius=3)
    usable = ~np.isnan(bent)
    inward = distance_inward(usable, across_holes=True)
    energy, on_border = bent[usable] ** 2, inward[usable] <= max(_BORDER_SHARE * inward.max(), 2)
    if not energy.any():
        return 1.0
    ratio = math.sqrt(energy[on_border].mean() / energy.mean())
    return float(np.interp(ratio, _QUIET_TO_CROWDED, (0, 1)))


def strike_weights(curvature: FloatArray, cell: tuple[float, float]) -> FloatArray:
    """Relative power, about one on average, of wavenumbers at each degree from the x axis."""
    # The Laplacian evens the spectrum, and with a window keeps the outline's own strikes out.
    usable = ~np.isnan(curvature)
    inward = distance_inward(usable)
    window = np.sin(np.pi / 2 * np.minimum(2 * inward / max(inward.max(), 1), 1)) ** 2
    rows, columns = (scipy.fft.next_fast_len(size, True) for size in curvature.shape)
    power = np.abs(scipy.fft.rfft2(np.where(usable, curvature, 0) * window, (rows, columns))) ** 2
    kx = 2 * np.pi * np.fft.rfftfreq(columns, cell[0])
    ky = 2 * np.pi * np.fft.fftfreq(rows, cell[1])[:, None]
    k = np.sqrt(kx * kx + ky * ky)
    used = (k > _USED_WAVENUMBERS[0]) & (k < _USED_WAVENUMBERS[1]) & (power > 0)
    used[rows // 2 :, 0] = False  # These mirror the column's first half.
    if used.sum() < _BINS:
        return np.ones(1)

    k, power = k[used], power[used]
    ring = np.rint(k / max(kx[1], ky[1, 0])).astype(int)
    power *= np.bincount(ring)[ring] / np.bincount(ring, power)[ring]
    sector = np.rint(np.arctan2(ky, kx)[used] / math.pi * _BINS).astype(int) % _BINS
    total, count = (
        scipy.ndimage.gaussian_filter1d(
            np.bincount(sector, weights, _BINS), _BLUR_DEGREES * _BINS / 180, mode="wrap"
        )
        for weights in (power / k, 1 / k)
    )
    share = (total + 1e-9) / (count + 1e-9)
    share = _EVEN_SHARE + (1 - _EVEN_SHARE) * share / share.mean()
    return np.asarray(np.interp(np.arange(180), np.arange(_BINS) * 180 / _BINS, share, period=180))


def laplacian(values: FloatArray, cell: tuple[float, float]) -> FloatArray:
    north, east = (
        scipy.ndimage.correlate1d(values, [1, -2, 1], axis, mode="constant", cval=np.nan) / step**2
        for axis, step in enumerate(cell[::-1])
    )
    return np.asarray(north + east)
