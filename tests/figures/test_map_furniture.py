import re

import numpy as np
import pyproj
import pytest

import isogal
from isogal.cli import main
from isogal.data.coordinate_system import CoordinateSystem
from isogal.figures.drawings import first_style
from isogal.figures.export import map_picture
from isogal.figures.graticule import graticule
from isogal.figures.numerals import round_ticks
from isogal.figures.scene import MapScene, SceneLayer

NODES = 200.0 * np.arange(100)


def degrees(text):
    parts = [int(part) for part in re.findall(r"\d+", text)]
    return sum(part / 60**i for i, part in enumerate(parts)) * (-1 if text[-1] in "WS" else 1)


@pytest.mark.parametrize(
    ("code", "extent"),
    [
        (32754, (440_000, 480_000, 7_550_000, 7_600_000)),
        (32754, (440_000, 440_900, 7_550_000, 7_550_700)),
        (32660, (600_000, 900_000, 5_000_000, 5_300_000)),
        (3031, (-1e6, 1e6, -1e6, 1e6)),
        (27572, (500_000, 700_000, 2_300_000, 2_500_000)),
    ],
)
def test_each_label_of_the_graticule_names_the_place_where_it_stands(code, extent):
    lines = graticule(CoordinateSystem(f"EPSG:{code}", "m"), extent, 4, 4)
    west, east, south, north = extent
    labels = [(west + at * (east - west), north, text) for at, text in lines.top]
    labels += [(east, south + at * (north - south), text) for at, text in lines.right]
    assert len(lines.top) >= 2 and len(lines.right) >= 2
    to_globe = pyproj.Transformer.from_crs(code, 4326, always_xy=True)
    for x, y, text in labels:
        true = to_globe.transform(x, y)[text[-1] in "NS"]
        # A thousandth of the map's width.
        assert abs((true - degrees(text) + 180) % 360 - 180) < (east - west) / 1e8


def test_a_saved_label_the_system_and_the_graticule_reach_the_figure(tmp_path):
    grid = isogal.Grid(np.add.outer(NODES, NODES), NODES + 44e4, NODES + 755e4, "nT", "EPSG:28354")
    with isogal.Project.create(tmp_path / "p.isogal") as project:
        project.add("field", grid)
        project.add_label("Pit $1 <north>", 445_000, 7_555_000)
        project.add_label("Far away", 0, 0)
        with pytest.raises(isogal.InputError, match="two numbers"):
            project.add_label("Nowhere", "east", 0)
        project.save()
    command = ["figure", str(tmp_path / "p.isogal"), "-o", str(tmp_path / "map.svg")]
    assert not main([*command, "--text", "Camp", "450000", "7560000"])
    text = (tmp_path / "map.svg").read_text()
    for part in ("Pit $1 &lt;north&gt;", "Camp", "GDA94 / MGA zone 54", "140°30′E"):
        assert part in text
    assert "Far away" not in text
    assert not main([*command, "--no-graticule"])
    assert "140°30′E" not in (tmp_path / "map.svg").read_text()


def test_stations_leave_a_grid_visible():
    grid = isogal.Grid(np.add.outer(NODES, NODES), NODES, NODES, "mGal")
    x, y = np.random.default_rng(0).uniform(0, NODES[-1], (2, 20_000))
    stations = isogal.Table({"x": x, "y": y, "value": -x})
    layers = [SceneLayer(str(i), "", d, first_style(d)) for i, d in enumerate((grid, stations))]
    bare, dotted = (
        map_picture(MapScene(layers=tuple(layers[:count]), extent=grid.extent)).pixels.astype(float)
        for count in (1, 2)
    )
    assert 0.01 < (np.abs(dotted - bare).max(axis=2) > 40).mean() < 0.2


def test_an_axis_has_at_least_two_numbers_and_is_not_crowded():
    random = np.random.default_rng(0)
    for low, span, count in random.uniform((-100, 1, 1), (100, 100, 6), (500, 3)):
        values = [value for value, _ in round_ticks(low, low + span, count)]
        assert 2 <= len(values) <= 1.6 * max(count, 1.5) + 1
        assert low <= values[0] and values[-1] <= low + span
