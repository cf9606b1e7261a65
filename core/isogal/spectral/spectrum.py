"""The Fourier or cosine spectrum of an extended grid, and the way back through a filter.

Both directions go one axis at a time, in blocks, with the spectrum stored by kx. The factor is
never held for the whole spectrum, and rows of the margin are dropped half way back.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isogal.data.arrays import FloatArray
from isogal.data.progress import checkpoint
from isogal.spectral.blocks import in_blocks
from isogal.spectral.extension import ExtendedGrid
from isogal.spectral.regional import Factor, WavesOnLattice, response
from isogal.spectral.single_threaded_blas import single_threaded_blas

_Rows = Callable[[slice], FloatArray]

# Larger than suits a formula, since each block is also written out transposed.
_BLOCK_NODES = 1 << 17


class Spectrum:
    def __init__(
        self, extended: ExtendedGrid, spacing: tuple[float, float], transform: str
    ) -> None:
        import scipy.fft

        local, self._inner, self._regional = extended.local, extended.inner, extended.regional
        y, x = (np.r_[nodes] * step for nodes, step in zip(self._inner, spacing[::-1], strict=True))
        self._waves, self._cosine = WavesOnLattice(self._regional, x, y), transform == "cosine"
        rows, columns = self._shape = local.shape
        if self._cosine:
            self._kx = np.pi * np.arange(columns) / (columns * spacing[0])
            self._ky = np.pi * np.arange(rows) / (rows * spacing[1])
        else:
            self._kx = 2 * np.pi * np.fft.rfftfreq(columns, spacing[0])
            self._ky = 2 * np.pi * np.fft.fftfreq(rows, spacing[1])
        terms = self._terms = np.empty((self._kx.size, rows), float if self._cosine else complex)
        along_x: Any = scipy.fft.dct if self._cosine else scipy.fft.rfft
        along_y: Any = scipy.fft.dct if self._cosine else scipy.fft.fft

        def transform_rows(block: slice) -> None:
            terms[:, block] = along_x(local[block]).T

        def transform_columns(block: slice) -> None:
            terms[block] = along_y(terms[block])

        in_blocks(transform_rows, local.shape, _BLOCK_NODES)
        checkpoint()
        in_blocks(transform_columns, terms.shape, _BLOCK_NODES)

    @property
    def nbytes(self) -> int:
        return self._terms.nbytes

    @single_threaded_blas()
    def filtered(
        self, factor: Factor, at_zero: float = 0.0, of_slope: tuple[float, float] = (0.0, 0.0)
    ) -> FloatArray:
        """The grid's nodes after multiplying by `factor`. See `Regional.filtered` for the rest."""
        checkpoint()
        so_far = self._waves.by_rows(self._regional.filtered(factor, at_zero, of_slope))
        result = np.empty(self._waves.shape)
        if not self._cosine:
            self._add_fourier(so_far, factor, at_zero, result)
            return result
        for odd_x, odd_y in _parities(factor, self._kx, self._ky):
            self._add_cosine_part(so_far, factor, at_zero, odd_x, odd_y, result)
            so_far = result.__getitem__
        return result

    def _add_fourier(
        self, so_far: _Rows, factor: Factor, at_zero: float, result: FloatArray
    ) -> None:
        import scipy.fft

        (rows, columns), (inner_rows, inner_columns) = self._shape, self._inner
        half_way = np.empty((len(result), self._kx.size), complex)

        def invert_columns(block: slice) -> None:
            kx = self._kx[block, None]
            terms = self._terms[block] * response(factor, kx, self._ky[None, :], at_zero)
            if rows % 2 == 0:
                # The shortest wave runs north as much as south; one-sided, it would skew the map.
                both_ways = self._ky[rows // 2] * np.array([[1, -1]])
                gains = response(factor, kx, both_ways, at_zero).mean(axis=1)
                terms[:, rows // 2] = self._terms[block, rows // 2] * gains
            half_way[:, block] = scipy.fft.ifft(terms, overwrite_x=True)[:, inner_rows].T

        def invert_rows(block: slice) -> None:
            found = scipy.fft.irfft(half_way[block], columns)
            np.add(so_far(block), found[:, inner_columns], out=result[block])

        in_blocks(invert_columns, self._terms.shape, _BLOCK_NODES)
        checkpoint()
        in_blocks(invert_rows, result.shape, _BLOCK_NODES)

    def _add_cosine_part(
        self,
        so_far: _Rows,
        factor: Factor,
        at_zero: float,
        odd_x: bool,
        odd_y: bool,
        result: FloatArray,
    ) -> None:
        inner_rows, inner_columns = self._inner
        half_way = np.empty((len(result), self._kx.size))

        def invert_columns(block: slice) -> None:
            gains = _gain_for_parity(
                factor, self._kx[block, None], self._ky[None, :], at_zero, odd_x, odd_y
            )
            half_way[:, block] = _invert_cosines(self._terms[block] * gains, odd_y)[:, inner_rows].T

        def invert_rows(block: slice) -> None:
            found = _invert_cosines(half_way[block], odd_x)
            np.add(so_far(block), found[:, inner_columns], out=result[block])

        in_blocks(invert_columns, self._terms.shape, _BLOCK_NODES)
        checkpoint()
        in_blocks(invert_rows, result.shape, _BLOCK_NODES)


def _gain_for_parity(
    factor: Factor, kx: FloatArray, ky: FloatArray, at_zero: float, odd_x: bool, odd_y: bool
) -> FloatArray:
    """The gain from cosines to the product of a cosine (even) or sine (odd) along each axis."""
    # A real filter has F(−k) = conj F(k), so two quadrants give all four.
    direct, mirrored = response(factor, kx, ky, at_zero), response(factor, kx, -ky, at_zero)
    part: NDArray[Any] = (direct - mirrored if odd_y else direct + mirrored) / 2
    return np.asarray((part * 1j ** (odd_x + odd_y)).real)


def _parities(factor: Factor, kx: FloatArray, ky: FloatArray) -> list[tuple[bool, bool]]:
    """Which of the four parts the factor has, judged on a sample of the wavenumbers."""
    kx, ky = (k[np.unique(np.geomspace(1, k.size - 1, 64).astype(int))] for k in (kx, ky))
    parities = itertools.product((False, True), repeat=2)
    return [
        (odd_x, odd_y)
        for odd_x, odd_y in parities
        if not (odd_x or odd_y)
        or _gain_for_parity(factor, kx[:, None], ky[None, :], 0, odd_x, odd_y).any()
    ]


def _invert_cosines(terms: FloatArray, as_sines: bool) -> FloatArray:
    import scipy.fft

    if not as_sines:
        return np.asarray(scipy.fft.idct(terms))
    # The sine transform counts from one half-wave, where the cosine transform counts from none.
    return np.asarray(scipy.fft.idst(terms[:, 1:], n=terms.shape[1]))
