"""Basement surfaces from default solutions: median bias, median error and cover of one sigma (%).

python tests/benchmarks/basement.py [FIRST_SEED [COUNT]]
"""

import itertools
import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
import isogal
from depth import basements

METHODS = {
    "`find_sources`": isogal.find_sources,
    "`euler`, index 0.5": lambda grid: isogal.euler(grid, 0.5),
    "`euler`, index 1": lambda grid: isogal.euler(grid, 1),
}


def main(first=100, count=3):
    warnings.simplefilter("ignore", isogal.InputWarning)
    print(f"| Scene | Width (km) | {' | '.join(METHODS)} |\n" + "| --- " * (len(METHODS) + 2) + "|")
    for seed, scale in itertools.product(range(first, first + count), (2.5, 1)):
        survey, truth = basements.basement(seed, scale)
        truth = isogal.Grid(truth.values[::4, ::4], truth.x[::4], truth.y[::4], coordinate_unit="m")
        row = [basements.scored(method(survey), truth) for method in METHODS.values()]
        cells = ["{:+.0f} / {:.0f} / {:.0f}".format(*scores) for scores in row]
        print(f"| {seed} | {40 * scale:.0f} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
