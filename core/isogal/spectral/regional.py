"""The longest wavelengths of a field, known far beyond its grid.

A transform wraps the grid around on itself, and long waves feel that from far away. Padding the
grid wide enough would multiply the cost. Instead they are taken out, kept as a few Fourier terms on
a much wider domain, filtered there, and added back.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isogal.data.arrays import FloatArray

ComplexArray = NDArray[np.complexfloating[Any, Any]]
Factor = Callable[[FloatArray, FloatArray, FloatArray], NDArray[Any]]
"""A filter's response at wavenumbers (kx, ky, k), in rad/m, which broadcast together."""

_CYCLES_ACROSS_GRID = 8


@dataclass(frozen=True)
class Regional:
    """Fourier `terms` by (ky, kx) and a plane, at places in metres east and north of a corner."""

    terms: ComplexArray
    kx: FloatArray
    ky: FloatArray
    level: float
    slope: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def constant(cls, level: float) -> "Regional":
        return cls(np.zeros((1, 1), complex), np.zeros(1), np.zeros(1), level)

    def filtered(self, factor: Factor, at_zero: float, of_slope: tuple[float, float]) -> "Regional":
        """`at_zero` is the gain on the plane, and `of_slope` the level that its slopes give."""
        terms = self.terms * response(factor, self.kx[None, :], self.ky[:, None], at_zero)
        level = at_zero * self.level + of_slope[0] * self.slope[0] + of_slope[1] * self.slope[1]
        slope = at_zero * self.slope[0], at_zero * self.slope[1]
        return Regional(terms, self.kx, self.ky, level, slope)

    def by_rows(self, x: FloatArray, y: FloatArray) -> Callable[[slice], FloatArray]:
        """Gives rows of the values on the lattice of `x` and `y`, as products of thin matrices."""
        return WavesOnLattice(self, x, y).by_rows(self)


class WavesOnLattice:
    """The waves of a `Regional` at a lattice's nodes, which serve for any filter of it."""

    def __init__(self, regional: Regional, x: FloatArray, y: FloatArray) -> None:
        self.shape = y.size, x.size
        up, across = complex_exponentials(y, regional.ky), complex_exponentials(x, regional.kx)
        self._up = np.column_stack([up.view(float), np.ones(y.size), y])
        self._across = np.vstack([across.view(float).T, np.ones(x.size), x])

    def by_rows(self, regional: Regional) -> Callable[[slice], FloatArray]:
        # The real part of a product of three complex numbers, and the plane, in one real matrix.
        weights = np.zeros((self._up.shape[1], len(self._across)))
        weights[:-2:2, :-2] = regional.terms.conj().view(float)
        weights[1:-2:2, :-2] = (1j * regional.terms).conj().view(float)
        weights[-2:, -2:] = (regional.level, regional.slope[0]), (regional.slope[1], 0)
        return lambda rows: (self._up[rows] @ weights) @ self._across


def long_waves(
    anomaly: FloatArray,
    beyond: list[FloatArray],
    wide: tuple[int, int],
    spacing: tuple[float, float],
    first_node: tuple[float, float],
    grid_size: tuple[float, float],
) -> tuple[ComplexArray, FloatArray, FloatArray]:
    """The terms, kx and ky of what is smooth in an `anomaly` whose period is `wide` nodes.

    Its last rows and columns lie at the places `beyond`, which share out the rest of the period.
    """
    (rows, columns), (dx, dy) = wide, spacing
    kx, ky = 2 * np.pi * np.fft.rfftfreq(columns, dx), 2 * np.pi * np.fft.fftfreq(rows, dy)
    top_x = np.pi * min(2 * _CYCLES_ACROSS_GRID / grid_size[0], 0.6 / dx)
    top_y = np.pi * min(2 * _CYCLES_ACROSS_GRID / grid_size[1], 0.6 / dy)
    kx, ky = kx[kx < top_x], ky[np.abs(ky) < top_y]

    def analysis(size: int, far: FloatArray, period: int, per_node: FloatArray) -> ComplexArray:
        near = np.arange(size - far.size, dtype=float)
        width = (period - near.size) / far.size
        parts = complex_exponentials(near, -per_node), width * complex_exponentials(far, -per_node)
        return np.asarray(np.vstack(parts) / period, complex)

    up, across = map(analysis, anomaly.shape, beyond, wide, (ky * dy, kx * dx))
    terms = up.T @ (anomaly @ across.view(float)).view(complex)
    # A gentle cut, since a sharp one would ring far into the margin.
    terms *= np.exp(-9 * ((kx / top_x) ** 2 + (ky[:, None] / top_y) ** 2) ** 2)
    terms *= np.exp(-1j * (kx * first_node[0] + ky[:, None] * first_node[1]))
    terms[:, 1:] *= 2
    return terms, kx, ky


def response(factor: Factor, kx: FloatArray, ky: FloatArray, at_zero: float) -> NDArray[Any]:
    """`factor` on a lattice of wavenumbers, with `at_zero` if the first of them is zero."""
    k = np.sqrt(kx * kx + ky * ky)
    with np.errstate(all="ignore"):
        gains = np.broadcast_to(factor(kx, ky, k), k.shape)
    if k[0, 0] == 0:
        gains = gains.copy()
        gains[0, 0] = at_zero
    return gains


def complex_exponentials(places: FloatArray, wavenumbers: FloatArray) -> ComplexArray:
    """e^(ikx) at evenly spaced places, as a running product: sines and cosines cost far more."""
    steps = np.empty((places.size, wavenumbers.size), complex)
    steps[0] = np.exp(1j * wavenumbers * places[0])
    steps[1:] = np.exp(1j * wavenumbers * (places[-1] - places[0]) / max(places.size - 1, 1))
    return np.cumprod(steps, axis=0, out=steps)
