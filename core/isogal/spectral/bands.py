"""Bands of wavelength, each a random field known by a small block of Fourier terms.

A short band needs many waves but little room around the data, and a long one the reverse. So each
has its own period and its own shortest wave, and is summed as a product of small matrices.
"""

import math

import numpy as np
from numpy.typing import NDArray

from isogal.data.arrays import FloatArray
from isogal.spectral.regional import complex_exponentials

Points = tuple[NDArray[np.intp], NDArray[np.intp]]

# A band ends where k times its scale passes this.
_CUT = 8.0
# In scales: the room beyond the lattice in which a band dies away.
_ROOM = 4.0
# A band whose scale passes this share of the lattice is followed over the whole period.
_LONG = 0.08
# In scales: the blur that picks a band out of the curvature, and the one that spreads its energy.
_PASS, _SMOOTHING = 0.12, 0.35
# The share of a band's strength that stays even where the data are quiet.
_EVEN_SHARE = 0.03


class Band:
    """The spectrum kᵖ e^(−ka) of unit variance: at p = 0, a layer of mass at depth a/2.

    It is wanted on a lattice of `shape`, in a period of `wide` nodes at most. `strikes` weighs the
    directions from 0 to π.
    """

    def __init__(
        self,
        scale: float,
        power: float,
        strikes: FloatArray,
        cell: tuple[float, float],
        shape: tuple[int, ...],
        wide: tuple[int, int],
    ) -> None:
        self.scale, self.shape = scale, shape
        periods = [
            min(size + round(_ROOM * scale / step), most) if scale < _LONG * max(shape) else most
            for size, step, most in zip(shape, cell[::-1], wide, strict=True)
        ]
        self.reaches_far = tuple(periods) == wide
        up, across = (
            max(min(math.ceil(_CUT / scale * step * period / (2 * np.pi)), (period - 1) // 2), 1)
            for period, step in zip(periods, cell[::-1], strict=True)
        )
        self._per_row = 2 * np.pi / periods[0] * np.arange(-up, up + 1)
        self._per_column = 2 * np.pi / periods[1] * np.arange(across + 1)
        kx, ky = self._per_column / cell[0], self._per_row[:, None] / cell[1]
        k = np.sqrt(kx * kx + ky * ky)
        k[up, 0] = 1
        # The floor keeps clear of subnormal numbers, which are slow.
        spectrum = np.exp(np.maximum(power * np.log(k) - scale * k, -100))
        direction = np.rint(np.arctan2(ky, kx) * (strikes.size / np.pi)).astype(np.intp)
        spectrum *= strikes.take(direction, mode="wrap")
        spectrum[up, 0] = 0
        spectrum[:, 1:] *= 2
        self._spectrum = spectrum / spectrum.sum()
        self._up = complex_exponentials(np.arange(shape[0], dtype=float), self._per_row)
        self._across = complex_exponentials(np.arange(shape[1], dtype=float), self._per_column)

    def covariances(self, rows: int, columns: int) -> FloatArray:
        """By lag: from 0 to `rows` − 1 north, and from 1 − `columns` to `columns` − 1 east."""
        up, across = self._up[:rows], self._across[:columns]
        even, odd = (
            np.ascontiguousarray(part(up)) @ self._spectrum @ np.ascontiguousarray(part(across)).T
            for part in (np.real, np.imag)
        )
        return np.hstack([(even + odd)[:, :0:-1], even - odd])

    def field(self, loads: FloatArray, points: Points, beyond: list[FloatArray]) -> FloatArray:
        """The sum of the covariances with the points, times their loads.

        It is given on the lattice and, if the band reaches there, at the rows and columns `beyond`.
        """
        on_lattice = np.zeros(self.shape)
        on_lattice[points] = loads
        up, across = self._up, self._across
        by_row = (on_lattice @ across.view(float)).view(complex)
        # The conjugates of the field's terms, whose parts pair with those of `across` as they lie.
        terms = (up.T @ by_row) * self._spectrum
        if self.reaches_far:
            up = np.vstack([up, complex_exponentials(beyond[0], self._per_row)])
            across = np.vstack([across, complex_exponentials(beyond[1], self._per_column)])
        return np.asarray((up.conj() @ terms).view(float) @ across.view(float).T)


def envelope(
    curvature: FloatArray,
    band: Band,
    cell: tuple[float, float],
    places: list[FloatArray],
    wide: tuple[int, int],
) -> FloatArray:
    """The band's local amplitude over its mean amplitude, which tends to one far from the data.

    `places` are the rows and columns of `Band.field`, counted from the first of `curvature`.
    """
    usable = ~np.isnan(curvature)
    passing, spreading = [], []
    for size, step, along, near, period in zip(
        curvature.shape, cell[::-1], places, band.shape, wide, strict=True
    ):
        nodes, scale = np.arange(size), band.scale / step
        # The longer the band, the fewer nodes show its energy.
        count = math.ceil(size / max(_PASS * scale, 1))
        samples = (np.arange(count) + 0.5) * size / count - 0.5
        passing.append(_bell(samples[:, None] - nodes, _PASS * scale))
        wanted = along if band.reaches_far else along[:near]
        nearest = np.where(wanted > (period + size) / 2, wanted - period, wanted)
        spreading.append(_bell(nearest[:, None] - samples, _SMOOTHING * scale) * (size / count))
    part, cover = (
        passing[0] @ array @ passing[1].T for array in (np.where(usable, curvature, 0), usable)
    )
    energy = part**2 / (cover + 1e-3)
    if not energy.any():
        energy = cover = cover + 1
    energy *= cover.sum() / energy.sum()
    local, support = (spreading[0] @ array @ spreading[1].T + 0.02 for array in (energy, cover))
    return np.asarray(np.sqrt(_EVEN_SHARE + (1 - _EVEN_SHARE) * local / support))


def _bell(lags: FloatArray, deviation: float) -> FloatArray:
    exponent = np.maximum(lags * lags * (-0.5 / deviation**2), -50)
    return np.asarray(np.exp(exponent) / (math.sqrt(2 * math.pi) * deviation))
