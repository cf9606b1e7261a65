"""Filling blanks from coarse to fine.

The grid is halved until it is small. Once that level is whole, each finer one takes it as a guess,
and the detail it lacks at the data's outline is carried a few nodes into the blanks with least
curvature. So every wavelength continues about as far as it is long, at a cost linear in the nodes.
"""

from dataclasses import dataclass

import numpy as np

from isogal.data.arrays import BoolArray, FloatArray
from isogal.data.progress import checkpoint
from isogal.spectral.halving import coarsened, interpolate_into
from isogal.spectral.outline import Box, filled_box
from isogal.spectral.relaxation import find_fringe, relax
from isogal.spectral.strips import RIM, add_strips, rims

_LEAST_COVER = 0.7
_REACH = 10
_QUICK_REACH = 5
_ROUGH_REACH = 8
# Nodes of the band times steps of relaxation, which bounds the cost of a long outline.
_EFFORT = 1_000_000
_SHORTEST_HALVED = 8


@dataclass(frozen=True)
class Level:
    """Values with blanks, each the mean of a block of the finest level's nodes."""

    values: FloatArray
    spacing: tuple[float, float]


def build_levels(finest: Level, most_nodes: int) -> list[Level]:
    """Ever coarser levels, down to `most_nodes`."""
    levels = [finest]
    while (fine := levels[-1]).values.size > most_nodes:
        (rows, columns), (dx, dy) = fine.values.shape, fine.spacing
        can_widen, can_heighten = columns >= _SHORTEST_HALVED, rows >= _SHORTEST_HALVED
        # The short side of an oblong cell is doubled alone, so that cells tend to squares.
        wide = 2 if can_widen and (dx < 1.5 * dy or not can_heighten) else 1
        tall = 2 if can_heighten and (dy < 1.5 * dx or not can_widen) else 1
        if wide * tall == 1:
            break
        levels.append(Level(coarsened(fine.values, tall, wide), (dx * wide, dy * tall)))
    return levels


def well_covered(levels: list[Level], counts: FloatArray | None = None) -> FloatArray:
    """The coarsest level without the blocks that hold too little data to be trusted."""
    finest, coarsest = levels[0].values, levels[-1].values
    wide, tall = (round(levels[-1].spacing[axis] / levels[0].spacing[axis]) for axis in range(2))
    held = np.isfinite(finest) if counts is None else counts
    strips = held[::tall].astype(np.int32)
    for row in range(1, tall):
        later = held[row::tall]
        np.add(strips[: len(later)], later, out=strips[: len(later)], casting="unsafe")
    cover = np.add.reduceat(strips, np.arange(0, finest.shape[1], wide), axis=1)
    # Relative to the usual block, since blanks may be strewn all over.
    return np.where(cover >= _LEAST_COVER * np.median(cover[cover > 0]), coarsest, np.nan)


def fill(levels: list[Level], guess: FloatArray, reach: int = _REACH) -> None:
    """Fill every level in place, from a `guess` at all nodes of the coarsest."""
    for level in reversed(levels):
        checkpoint()
        # Finer levels mend what the coarsest leaves near the data.
        is_rough = level is levels[-1] and len(levels) > 1
        _fill_level(level, guess, min(reach, _ROUGH_REACH) if is_rough else reach)
        guess = level.values


def fill_smoothly(values: FloatArray, spacing: tuple[float, float]) -> float:
    """Fill `values` in place with no model of the field. Returns the level they tend to."""
    levels = build_levels(Level(values, spacing), most_nodes=64)
    coarsest = levels[-1].values
    level = float(np.nanmedian(coarsest))
    fill(levels, np.full(coarsest.shape, level), _QUICK_REACH)
    return level


def _fill_level(level: Level, guess: FloatArray, reach: int) -> None:
    values, (dx, dy) = level.values, level.spacing
    across, known = dy**2 / (dx**2 + dy**2), ~np.isnan(values)
    box = filled_box(known)
    wanted = np.logical_not(known, out=known)
    if box is not None and min(values[box].shape) >= 2 * RIM:
        _fill_around_box(values, wanted, box, guess, across, reach)
    else:
        _fill_along_fringe(values, wanted, guess, across, reach)


def _fill_around_box(
    values: FloatArray, wanted: BoolArray, box: Box, guess: FloatArray, across: float, reach: int
) -> None:
    data, inside = rims(values, box), values[box]
    for view in (wanted[box], wanted[box].T):
        view[:RIM] = view[-RIM:] = True
    interpolate_into(values, wanted, guess)
    guessed = rims(values, box)
    for part, (first, last) in zip((inside, inside.T), data, strict=True):
        part[:RIM], part[-RIM:] = first, last[::-1]
    add_strips(values, box, (data[0] - guessed[0], data[1] - guessed[1]), across, reach)


def _fill_along_fringe(
    values: FloatArray, wanted: BoolArray, guess: FloatArray, across: float, reach: int
) -> None:
    fringe = find_fringe(wanted, reach)
    given = values.take(fringe.nodes)
    is_data = ~np.isnan(given)
    data_nodes, data = fringe.nodes[is_data], given[is_data]
    wanted.put(data_nodes, True)
    interpolate_into(values, wanted, guess)
    misfit = np.zeros(given.size)
    misfit[is_data] = data - values.take(data_nodes)
    values.put(data_nodes, data)
    steps = min(max(_EFFORT // max(fringe.blanks, 1), 20), reach * (reach + 1) // 2)
    blanks = fringe.nodes[: fringe.blanks]
    values.put(blanks, values.take(blanks) + relax(fringe, misfit, across, steps))
