"""No solution is doubled or lost where tiles meet, and all are judged by the whole grid."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import isogal
from tiled_scenes import CELL, SOUTH, WEST, command, inside, survey

pytestmark = [
    pytest.mark.filterwarnings("ignore::isogal.InputWarning"),
    pytest.mark.usefixtures("borders_predicted_once"),
]


def places(table, prefix=""):
    return np.column_stack([table[f"{prefix}x"], table[f"{prefix}y"]])


@pytest.fixture(scope="module")
def grid():
    """Noisy, and far livelier in the east, so that no tile's own statistics would do."""
    plain = survey((420, 500), seed=3, ragged=True)
    noise = np.random.default_rng(0).normal(0, 0.002, plain.shape) * np.linspace(0.3, 2, 500)
    return plain.with_values((plain.values - 300) * np.linspace(0.5, 3, 500) + noise)


@pytest.mark.parametrize(
    ("name", "memory", "parameters"),
    [
        ("euler", "100MB", {"index": 2}),
        ("euler", "30MB", {"index": 2, "window": 14, "step": 3, "lift": 50}),
        ("euler_inversion", "25MB", {"index": 2, "window": 17, "step": 7, "max_depth_error": 20}),
    ],
)
@pytest.mark.slow
def test_each_euler_window_is_solved_once(in_tiles, layouts, grid, name, memory, parameters):
    found = in_tiles(name, grid, memory, ".csv", **parameters)
    assert len(layouts[0].cores) >= 4
    assert_same_solutions(found, getattr(isogal, name), grid, parameters, "window_", 0.01)


@pytest.mark.parametrize("function", ["total_gradient", "field"])
def test_curvature_solutions_match(in_tiles, layouts, grid, function):
    parameters = {"function": function, "index": 1, "lift": 100}
    found = in_tiles("curvature_depth", grid, "40MB", ".csv", **parameters)
    assert len(layouts[0].cores) >= 4
    assert_same_solutions(found, isogal.curvature_depth, grid, parameters, "", 0.5)


def assert_same_solutions(found, method, grid, parameters, prefix, cells):
    """Away from the outline, each solution that is clear of the screens' limits has its partner."""
    inland, values = inside(grid, 20), method.checked(parameters)

    def screened(ease):
        limits = {
            screen.name: limit * (ease if screen.keeps == "at most" else 1 / ease)
            for screen in method.screens
            if (limit := screen.limit(values)) is not None
        }
        return method(grid, **parameters | limits)

    def is_inland(table):
        column, row = ((places(table, prefix) - (WEST, SOUTH)) / CELL).astype(int).T
        return inland[row, column]

    firm, marginal = screened(0.98), screened(1.02)
    firm, inner = firm.select(is_inland(firm)), found.select(is_inland(found))
    distance, nearest = KDTree(places(found, prefix)).query(places(firm, prefix))
    assert len(firm) > 30 and distance.max() < cells * CELL, "lost"
    distance, partner = KDTree(places(marginal, prefix)).query(places(inner, prefix))
    assert distance.max() < cells * CELL and len(set(partner)) == len(inner), "doubled"
    for column in ("depth", "strength", "signal_to_noise", "depth_error"):
        assert np.percentile(np.abs(found[column][nearest] / firm[column] - 1), 90) < 0.005


def test_spheres_on_the_tiles_edges_are_found_once(in_tiles, layouts, grid):
    parameters = {"index": 2, "source": "compact", "min_strength": 3}
    in_tiles("curvature_depth", grid, "40MB", ".csv", **parameters)
    corner = layouts[0].cores[-1]
    # On the last node of a tile, on the first of the next, and midway between them.
    nodes = [(corner.west - 0.5, corner.south - 0.5)]
    for along, shift in ((-140, 0), (-70, -0.5), (70, -1)):
        nodes += [
            (corner.west + shift, corner.south + along),
            (corner.west + along, corner.south + shift),
        ]
    centres, depth = np.array(nodes) * CELL + (WEST, SOUTH), 5 * CELL
    values = sum(
        1e6 * depth / ((grid.x - x) ** 2 + (grid.y[:, None] - y) ** 2 + depth**2) ** 1.5
        for x, y in centres
    )
    found = in_tiles("curvature_depth", grid.with_values(values), "40MB", ".csv", **parameters)
    assert layouts[1].cores == layouts[0].cores
    assert [len(near) for near in KDTree(places(found)).query_ball_point(centres, CELL)] == [1] * 7
    assert len(found) == 7
    np.testing.assert_allclose(found["depth"], depth, rtol=0.05)


def test_rejected_solutions_can_be_kept(in_tiles, grid, capsys):
    parameters = {"index": 2, "step": 3, "keep_rejected": True, "window": 5}
    found = in_tiles("euler", grid, "20MB", ".csv", **parameters)
    whole = isogal.euler(grid, **parameters)
    assert "offset above 10" in capsys.readouterr().err
    assert found.names == whole.names and found.crs == whole.crs and found.units == whole.units
    assert len(found) == pytest.approx((whole["offset"] <= 10).sum(), rel=0.002)


def test_solutions_that_do_not_fit_say_so(tmp_path, capsys, monkeypatch, grid):
    isogal.write(grid, tmp_path / "in.nc")
    words = ("apply", "euler", tmp_path / "in.nc", "--index=2", "--step=3", "--memory=30MB", "-o")
    assert command(*words, tmp_path / "fitted.gpkg") == 0
    monkeypatch.setattr("isogal.tiling.engine._ROW_COST", 10**7)
    assert command(*words, tmp_path / "out.gpkg") == 2
    assert "only be written as CSV" in capsys.readouterr().err
    assert command(*words, tmp_path / "out.csv") == 0
    streamed, fitted = (isogal.read(tmp_path / name) for name in ("out.csv", "fitted.gpkg"))
    assert len(fitted) > 200
    assert np.sort(streamed["depth"]) == pytest.approx(np.sort(fitted["depth"]))
