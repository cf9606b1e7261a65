"""The gravity of the layer between a level and an uneven interface, by cosine transforms.

As in Parker's method, the field is a sum of filtered functions of the depth. Parker takes its
powers. Chebyshev polynomials of its logarithm need far fewer terms where the interface comes up to
the stations, and suit a contrast that fades.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from isogal.data.arrays import FloatArray
from isogal.data.constants import G_IN_MILLIGALS
from isogal.data.progress import checkpoint
from isogal.spectral.blocks import THREADED_NODES, in_blocks

_MOST_TERMS = 14
_Gain = Callable[[slice], FloatArray]
"""A filter's gain on some rows of the spectrum, since all at once would fill the memory."""


@dataclass(frozen=True)
class Layer:
    """It lies between `reference` and the interface, which can rise to `ground`.

    Depths are beneath the stations. The contrast is `density` at the ground, and falls by a factor
    of e in each `decay` metres.
    """

    density: float
    reference: float
    ground: float = 0.0
    decay: float = math.inf

    @property
    def slab(self) -> float:
        """The pull of a metre at the full contrast, in mGal."""
        return 2 * math.pi * G_IN_MILLIGALS * self.density

    def fading(self, depth: FloatArray) -> FloatArray:
        return np.asarray(np.exp((self.ground - depth) / self.decay))


class InterfaceField:
    """The field of one interface and its linearisation, in metres of slab at the full contrast.

    The interface runs on level for `margin` nodes beyond the grid, and is then mirrored. Above the
    ground it acts as a sheet at the ground, so that an inversion can tell where it is wanted there.
    """

    def __init__(
        self, depth: FloatArray, spacing: tuple[float, float], layer: Layer, margin: int = 0
    ) -> None:
        import scipy.fft

        self._layer = layer
        shape = [
            scipy.fft.next_fast_len(n + 2 * margin, True) if margin else n for n in depth.shape
        ]
        self._pads = [
            (margin, full - n - margin) for full, n in zip(shape, depth.shape, strict=True)
        ]
        self._inner = tuple(slice(margin, margin + n) for n in depth.shape)
        ky, kx = (np.pi * np.arange(n) / (n * d) for n, d in zip(shape, spacing[::-1], strict=True))
        self._k: FloatArray = np.hypot(kx, ky[:, None], out=np.empty(shape, np.float32))
        self._above = np.minimum(depth - layer.ground, 0).astype(np.float32)
        self._offset = min(spacing) / 3
        logarithm = np.log(np.maximum(depth, layer.ground) + self._offset)
        low, high = float(logarithm.min()), float(logarithm.max())
        self._middle, self._half = (low + high) / 2, max((high - low) / 2, 1e-6)
        self._share = self._padded((logarithm - self._middle) / self._half)
        self._linear: list[tuple[FloatArray, FloatArray]] = []

    def field(self) -> FloatArray:
        layer = self._layer

        def column(k: FloatArray, depth: FloatArray) -> FloatArray:
            rate = np.maximum(k + 1 / layer.decay, 1e-14)
            top, thickness = np.minimum(depth, layer.reference), depth - layer.reference
            size = -np.expm1(-rate * np.abs(thickness)) / rate * np.sign(thickness)
            return np.asarray(size * np.exp(-k * top) * layer.fading(top))

        total = np.zeros(self._k.shape, np.float32)

        def add(gain: _Gain, values: FloatArray) -> None:
            terms = _cosines(values)

            def add_rows(rows: slice) -> None:
                total[rows] += gain(rows) * terms[rows]

            in_blocks(add_rows, total.shape)

        for gain, polynomial in self._terms(column, 4 + math.ceil(2.6 * self._half)):
            add(gain, polynomial)
        if self._above.any():
            add(lambda rows: np.exp(-self._k[rows] * layer.ground), self._padded(self._above))
        return _from_cosines(total)[self._inner].astype(float)

    def change(self, deepening: FloatArray) -> FloatArray:
        """The change in the field for a small change in depth."""
        padded = self._padded(deepening)
        total = sum(gain * _cosines(polynomial * padded) for gain, polynomial in self._sheet())
        return _from_cosines(np.asarray(total))[self._inner].astype(float)

    def change_transposed(self, misfit: FloatArray) -> FloatArray:
        terms = _cosines(np.pad(misfit.astype(np.float32), self._pads))
        total = sum(polynomial * _from_cosines(gain * terms) for gain, polynomial in self._sheet())
        for axis, part in enumerate(self._inner):
            # The margin copies the border, so it all counts there.
            total = np.add.reduceat(total, np.r_[0, part.start + 1 : part.stop], axis=axis)
        return np.asarray(total, float)

    def _padded(self, values: FloatArray) -> FloatArray:
        return np.pad(values.astype(np.float32), self._pads, "edge")

    def _sheet(self) -> list[tuple[FloatArray, FloatArray]]:
        def sheet(k: FloatArray, depth: FloatArray) -> FloatArray:
            return np.asarray(np.exp(-k * depth) * self._layer.fading(depth))

        terms = self._terms(sheet, 3 + math.ceil(2 * self._half))
        self._linear = self._linear or [(gain(slice(None)), values) for gain, values in terms]
        return self._linear

    def _terms(
        self, kernel: Callable[[FloatArray, FloatArray], FloatArray], count: int
    ) -> Iterator[tuple[_Gain, FloatArray]]:
        """Pairs of a gain and a function of depth, whose products add up to kernel(k, depth)."""
        count = min(count, _MOST_TERMS)
        angles = np.pi * (np.arange(count) + 0.5) / count
        depths = np.exp(self._middle + self._half * np.cos(angles)) - self._offset
        # The kernel is smooth in k, so a table serves for all the wavenumbers.
        largest, size = float(self._k[-1, -1]), 2048
        table = kernel(largest * np.linspace(0, 1, size) ** 3, depths[:, None])
        places = np.cbrt(self._k / largest) * np.float32(size - 1)

        def looked_up(gains: FloatArray, rises: FloatArray, rows: slice) -> FloatArray:
            before = np.minimum(np.floor(places[rows]), size - 2)
            index = before.astype(np.intp)
            return np.asarray(gains.take(index) + rises.take(index) * (places[rows] - before))

        polynomial, following = np.ones_like(self._share), self._share
        for degree in range(count):
            checkpoint()
            gains = np.cos(degree * angles) @ table * (2 if degree else 1) / count
            gains = np.where(np.abs(gains) < 1e-20, 0, gains).astype(np.float32)
            yield partial(looked_up, gains, np.diff(gains)), polynomial
            polynomial, following = following, 2 * self._share * following - polynomial


def _cosines(values: FloatArray) -> FloatArray:
    import scipy.fft

    return np.asarray(scipy.fft.dctn(values, norm="ortho", workers=_workers(values)))


def _from_cosines(terms: FloatArray) -> FloatArray:
    import scipy.fft

    return np.asarray(scipy.fft.idctn(terms, norm="ortho", workers=_workers(terms)))


def _workers(values: FloatArray) -> int:
    return -1 if values.size > THREADED_NODES else 1
