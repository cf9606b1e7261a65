"""Operations of another package, each declared in one file, on grids in tiles."""

import runpy
from typing import Annotated

import numpy as np
import pytest

import isogal
from isogal.operations import About, Family, Field, FloatArray, Tiling, operation
from isogal.operations.decorator import DEFINED
from isogal.operations.registry import all_operations
from tiled_scenes import command, inside, misfit, point_masses, survey

ADD_ON = '''
import numpy as np
from isogal.operations import Family, Field, FloatArray, GlobalStatistic, Tiling, operation

@operation(title="Slope down", family=Family.EDGES, tiling=Tiling())
def slope_down(field: Field) -> FloatArray:
    """The vertical derivative."""
    return field.filtered(lambda kx, ky, k: k)

PEAK = GlobalStatistic("peak", lambda tile: tile.own(tile.field.values).max(), max)

@operation(title="Below the peak", family=Family.EDGES, tiling=Tiling(statistics=[PEAK]))
def below_peak(field: Field) -> FloatArray:
    """The field less its greatest value."""
    return field.values - PEAK.of(field)

@operation(title="Undeclared", family=Family.EDGES, tiling=Tiling())
def undeclared(field: Field) -> FloatArray:
    """Uses a statistic that it does not list."""
    return field.values - PEAK.of(field)
'''


@pytest.fixture(autouse=True)
def add_on(tmp_path):
    before = set(all_operations())
    (tmp_path / "add_on.py").write_text(ADD_ON)
    runpy.run_path(str(tmp_path / "add_on.py"))
    yield
    for name in set(DEFINED) - before:
        del DEFINED[name]


def test_a_filter_tiles(in_tiles, layouts):
    x, y, gravity, exact = point_masses()
    grid = isogal.Grid(gravity, x, y, "mGal")
    found = in_tiles("slope_down", grid, "20MB").values
    assert len(layouts[0].cores) >= 4
    assert misfit(found, isogal.derivative(grid).values, inside(grid)) < 0.0005
    assert misfit(found, exact, inside(grid, 100)) < 0.05


def test_a_global_statistic_is_that_of_the_whole_grid(in_tiles, layouts):
    grid = survey(ragged=True)
    wanted = grid.values - np.nanmax(grid.values)
    np.testing.assert_allclose(in_tiles("below_peak", grid, "20MB").values, wanted, atol=1e-8)
    np.testing.assert_allclose(isogal.below_peak(grid).values, wanted, atol=1e-8)
    assert len(layouts[0].cores) >= 4


def test_an_undeclared_statistic_is_refused_and_not_taken_tile_by_tile(tmp_path, capsys):
    isogal.write(survey(), source := tmp_path / "in.nc")
    assert command("apply", "undeclared", source, "-o", tmp_path / "a.nc", memory="20MB") == 2
    assert "takes 'peak' from the whole grid" in capsys.readouterr().err


def test_parameters_are_settled_from_windows_and_the_spectrum(in_tiles):
    grid, seen = survey(noise=0.5), []

    def settle(whole, values):
        seen.append((whole.window(slice(100, 132), slice(-32, None)), whole.radial_spectrum()))
        return {"level": 7.0}

    @operation(title="Shift", family=Family.EDGES, tiling=Tiling(settle=settle))
    def shift(field: Field, level: Annotated[float, About("Added.")] = 0) -> FloatArray:
        """The field plus a level."""
        return field.values + level

    np.testing.assert_allclose(in_tiles("shift", grid, "20MB").values, grid.values + 7)
    ((window, spectrum),) = seen
    np.testing.assert_array_equal(window, grid.values[100:132, -32:])
    assert spectrum.noise == pytest.approx((0.5 * 50) ** 2, rel=0.05)


def test_a_trend_through_a_narrow_band_is_exact(in_tiles):
    row, column = np.indices((520, 640)) / 520
    cubic = np.where(abs(row - column) < 0.01, 5 + row**3 - 2 * row * column, np.nan)
    found = in_tiles("trend", survey().with_values(cubic), "2MB", order=3, part="regional")
    np.testing.assert_allclose(found.values, cubic, atol=1e-9)
