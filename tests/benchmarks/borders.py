"""Whole-grid error of the vertical derivative, against `gmt grdfft -D -N+a`.

python tests/benchmarks/borders.py [FIRST_SEED [SCENES]]

Then the same for parts of the public grids, where the whole grid's derivative is the truth.
"""

import sys
from pathlib import Path

import numpy as np
import scipy.ndimage
from scipy.stats import gmean

import isogal

sys.path.insert(0, str(Path(__file__).parents[1]))
import border_scenes
from reference_models import relative_error

REAL_GRIDS = Path(__file__).parents[3] / "shared/data/grids"
REAL_NAMES = ("Mount Milligan_MTF.GRD", "brtpgrd.gxf", "mississippi_mag_aligned.tif")


def errors(grid, truth):
    ours, theirs = isogal.derivative(grid), border_scenes.gmt_vertical_derivative(grid)
    return relative_error(ours, truth), relative_error(theirs, truth)


def report(name, pairs):
    ours, theirs = np.transpose(pairs)
    ratios = ours / theirs
    print(
        f"| {name} | {100 * gmean(ours):.1f} | {100 * gmean(theirs):.1f} "
        f"| {gmean(ratios):.2f} | {ratios.max():.2f} |",
        flush=True,
    )


def crops(grid, seeds):
    """Rectangles that lie well inside the survey."""
    truth, inside = isogal.derivative(grid).values, depth_inside(grid) > 10
    for random in map(np.random.default_rng, seeds):
        while True:
            sizes = [random.integers(size // 4, 0.6 * size) for size in grid.shape]
            starts = random.integers(np.subtract(grid.shape, sizes))
            rows, columns = map(slice, starts, starts + sizes)
            if inside[rows, columns].all():
                break
        dx, dy = grid.spacing_in_metres
        x, y = dx * np.arange(sizes[1]), dy * np.arange(sizes[0])
        yield isogal.Grid(grid.values[rows, columns], x, y), truth[rows, columns]


def depth_inside(grid):
    return scipy.ndimage.distance_transform_cdt(np.pad(np.isfinite(grid.values), 1))[1:-1, 1:-1]


def trimmed_errors(grid):
    """With its ragged outline drawn further in. GMT takes no blanks, so there is no peer."""
    truth, inward = isogal.derivative(grid).values, depth_inside(grid)
    for nodes in (11, 17, 25, 34, 43):
        found = isogal.derivative(grid.with_values(np.where(inward > nodes, grid.values, np.nan)))
        yield relative_error(found, truth)


def main(first=120_000, count=30):
    print("| Scenes | Isogal, % | GMT, % | Ratio | Worst ratio |\n" + "| --- " * 5 + "|")
    report("cube", [errors(*border_scenes.cube())])
    every = []
    for name, scene in border_scenes.FAMILIES.items():
        pairs = [errors(*scene(seed)) for seed in range(first, first + count)]
        report(name, pairs)
        every += pairs
    report("all the random scenes", every)
    lifted = [
        relative_error(isogal.derivative(grid, lift=lift), truth)
        for grid, truth, lift in map(border_scenes.noisy_and_lifted, range(first, first + count))
    ]
    print(f"| 5 % noise, lifted | {100 * gmean(lifted):.1f} | | | |")
    for name in REAL_NAMES if REAL_GRIDS.exists() else ():
        grid = isogal.read(REAL_GRIDS / name)
        report(name, [errors(*crop) for crop in crops(grid, range(first, first + count))])
        print(f"| {name}, trimmed | {100 * gmean(list(trimmed_errors(grid))):.1f} | | | |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
