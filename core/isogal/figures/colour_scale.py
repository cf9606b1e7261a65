"""A colour scale: a style's stretch, settled on particular values."""

from dataclasses import dataclass

import numpy as np

from isogal.data.arrays import FloatArray
from isogal.figures.numerals import numeral, round_step, round_ticks, with_unit
from isogal.figures.palettes import Rgba, palette
from isogal.figures.style import ColourStyle

_SHARES = np.linspace(0, 1, 1001)
_MOST_SAMPLES = 100_000


def quantiles_of(values: FloatArray) -> FloatArray:
    """A thousand quantiles from a sample of the finite values, with their exact extremes."""
    flat = values.ravel()
    picked = flat
    if flat.size > _MOST_SAMPLES:
        picked = flat[np.random.default_rng(0).integers(flat.size, size=_MOST_SAMPLES)]
    picked = picked[np.isfinite(picked)]
    if picked.size < min(flat.size, 1000):
        picked = flat[np.isfinite(flat)]
    if not picked.size:
        return np.zeros(_SHARES.size)
    quantiles = np.interp(_SHARES, np.linspace(0, 1, picked.size), np.sort(picked))
    extremes = np.array([np.fmin.reduce(flat), np.fmax.reduce(flat)])
    quantiles[[0, -1]] = np.where(np.isfinite(extremes), extremes, quantiles[[0, -1]])
    return quantiles


@dataclass(frozen=True, eq=False)
class ColourScale:
    """Values at `breaks` take the `positions` from 0 to 1 along `colours`."""

    breaks: FloatArray
    positions: FloatArray
    colours: Rgba

    @classmethod
    def fitted(cls, style: ColourStyle, quantiles: FloatArray) -> "ColourScale":
        low, high = _ends(style, quantiles)
        breaks, positions = np.array([low, high]), np.array([0.0, 1.0])
        if style.stretch == "equalised":
            if style.centred and low < 0 < high:
                below, above = _equalised(quantiles, low, 0), _equalised(quantiles, 0, high)
                breaks = np.concatenate([below[0], above[0][1:]])
                positions = np.concatenate([below[1], 1 + above[1][1:]]) / 2
            else:
                breaks, positions = _equalised(quantiles, low, high)
        return cls(breaks, positions, palette(style.palette, style.reverse))

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.breaks[0]), float(self.breaks[-1])

    def position(self, values: FloatArray) -> FloatArray:
        if self.breaks.size == 2:
            low, high = self.ends
            return np.asarray(np.clip((values - low) / (high - low), 0, 1))
        return np.asarray(np.interp(values, self.breaks, self.positions))

    def paint(self, values: FloatArray) -> Rgba:
        index = np.rint(np.nan_to_num(self.position(values)) * 255).astype(np.uint8)
        colours: Rgba = self.colours[index]
        colours[np.isnan(values)] = 0
        return colours

    def ticks(self, count: int) -> list[tuple[float, str]]:
        """Positions along the bar, and the round values that truly lie there."""
        if self.breaks.size == 2:
            ticks = round_ticks(*self.ends, count)
        else:
            edges = np.interp(np.linspace(0, 1, 2 * count + 1), self.positions, self.breaks)
            ticks = []
            for before, value, after in zip(edges[:-2:2], edges[1::2], edges[2::2], strict=True):
                step = round_step(min(value - before, after - value) / 2)
                rounded = round(value / step) * step
                ticks.append((rounded, numeral(rounded, step)))
        return [(float(self.position(np.array(value))), label) for value, label in ticks]


@dataclass(frozen=True, eq=False)
class ColourBar:
    name: str
    unit: str
    scale: ColourScale
    opacity: float = 1.0

    @classmethod
    def labelled(cls, label: str, name: str, unit: str, scale: ColourScale) -> "ColourBar":
        """With the user's label, if any. One that ends in brackets has given its own unit."""
        label = label.strip()
        return cls(label or name, "" if label.endswith((")", "]")) else unit, scale)

    @property
    def label(self) -> str:
        return with_unit(self.name, self.unit)


def _ends(style: ColourStyle, quantiles: FloatArray) -> tuple[float, float]:
    share = style.clip / 100 if style.stretch == "percentile" else 0
    low, high = np.interp([share, 1 - share], _SHARES, quantiles).tolist()
    if low == high:
        low, high = float(quantiles[0]), float(quantiles[-1])
    if style.centred:
        high = max(abs(low), abs(high))
        low = -high
    low = low if style.low is None else style.low
    high = high if style.high is None else style.high
    if high - low > 1e-11 * max(abs(low), abs(high)):
        return low, high
    margin = max(abs(low), abs(high)) * 1e-3 or 1.0
    if style.high is not None:
        return high - margin, high
    return low - (margin if style.low is None else 0), low + margin


def _equalised(quantiles: FloatArray, low: float, high: float) -> tuple[FloatArray, FloatArray]:
    inside = quantiles[(quantiles > low) & (quantiles < high)]
    picked = np.concatenate([[low], inside[3::8], [high]])
    breaks, first = np.unique(picked, return_index=True)
    return breaks, first / first[-1]
