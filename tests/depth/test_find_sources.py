"""Sources found with no index, against bodies whose fields are analytic or Harmonica's."""

import harmonica
import numpy as np
import pytest

import depth_scenes as scenes
import isogal
from depth import models
from isogal.data.progress import Cancelled, watched_by

pytestmark = pytest.mark.usefixtures("borders_predicted_once")
X, Y, EAST, NORTH = models.nodes(half=5000)
FIELD = {"inclination": 50, "declination": 20}


def slab(strike, width, dip, bottom=60_000, magnetic=True, top=500):
    """A long body under the origin, as a staircase of prisms."""
    tops = np.geomspace(top, bottom, 2 if dip == 90 else 120)
    shifts = ((tops[1:] + tops[:-1]) / 2 - top) / np.tan(np.radians(dip))
    boxes = [
        (shift - width / 2, shift + width / 2, -1e6, 1e6, -lower, -upper)
        for shift, upper, lower in zip(shifts, tops, tops[1:], strict=False)
    ]
    across = np.linspace(-8000, 8000, 801)
    at = (across, 0 * across, 0 * across)
    if magnetic:
        field = np.array(harmonica.magnetic_angles_to_vec(1, 50, 20 - strike))
        size = np.outer(field, np.ones(len(boxes)))
        values = field @ harmonica.prism_magnetic(at, boxes, size, "b", parallel=False)
    else:
        values = harmonica.prism_gravity(at, boxes, [300] * len(boxes), "g_z", parallel=False)
    values = np.interp(models.across(EAST, NORTH, strike), across, values)
    return isogal.Grid(values, X, Y, "nT" if magnetic else "mGal")


def test_a_point_mass_is_one_sphere():
    found = isogal.find_sources(models.point_mass())
    assert found["shape"].tolist() == ["sphere"] and found["depth_to"][0] == "centre"
    place = found["x"][0] - models.EAST, found["y"][0] - models.NORTH, found["depth"][0]
    assert place == pytest.approx((130, -270, 1000), abs=5)
    assert found["index"][0] == 2 and np.isnan(found["strike"][0])


def test_a_line_of_mass_is_one_source_in_rows_along_it():
    found = isogal.find_sources(models.noisy(models.line_mass(30), 0.005))
    assert set(found["shape"]) == {"cylinder"} and set(found["source"]) == {1}
    assert found["strike"] == pytest.approx(30, abs=3)
    assert np.median(found["depth"]) == pytest.approx(1000, rel=0.03)
    assert np.diff(np.sort(found["y"])).max() < 1500 and np.ptp(found["y"]) > 15_000


@pytest.mark.parametrize(("strike", "dip"), [(30, 60), (130, 60), (100, 125)])
def test_a_magnetic_dyke_gives_its_dip_once_the_field_is_known(strike, dip):
    grid = slab(strike, 40, dip)
    found = isogal.find_sources(grid, **FIELD)
    assert set(found["shape"]) == {"dyke"}
    assert np.median(found["dip"]) == pytest.approx(dip, abs=3)
    assert np.median(found["depth"]) == pytest.approx(500, rel=0.03)
    assert np.isnan(isogal.find_sources(grid)["dip"]).all()


def test_a_date_beside_the_angles_is_not_passed_over_in_silence():
    with pytest.warns(isogal.InputWarning, match="not the IGRF for 2010"):
        found = isogal.find_sources(slab(30, 40, 60), date="2010", **FIELD)
    assert np.median(found["dip"]) == pytest.approx(60, abs=3)


def test_a_dense_sheet_gives_its_dip():
    found = isogal.find_sources(slab(140, 40, 65, magnetic=False))
    assert set(found["shape"]) == {"dyke"}
    assert np.median(found["dip"]) == pytest.approx(65, abs=3)


def test_a_wide_dyke_gives_its_width_and_its_top():
    found = isogal.find_sources(slab(30, 700, 90))
    assert np.mean(np.abs(found["width"] - 700) < 35) > 0.8
    assert np.median(found["depth"]) == pytest.approx(500, rel=0.03)


@pytest.mark.parametrize(("angles", "known"), [((50, 20), {}), ((-30, 140), FIELD)])
def test_a_dipole_gives_its_magnetisation(angles, known):
    moment = np.array(harmonica.magnetic_angles_to_vec(1e9, *angles))[:, None]
    pull = harmonica.dipole_magnetic((EAST, NORTH, 0 * EAST), ([0], [0], [-800]), moment, "b")
    grid = isogal.Grid(harmonica.total_field_anomaly(pull, 50, 20), X, Y, "nT")
    found = isogal.find_sources(grid, **known)
    assert found["shape"].tolist() == ["sphere"]
    direction = found["magnetization_inclination"][0], found["magnetization_declination"][0]
    assert direction == pytest.approx(angles, abs=2)


def test_oblong_cells_blanks_a_level_and_no_unit_change_nothing():
    plain = models.point_mass(dx=60, dy=130, offset=50_000)
    values = plain.values.copy()
    values[:40], values[:, 190:215] = np.nan, np.nan
    found = isogal.find_sources(isogal.Grid(values, plain.x, plain.y, crs=plain.crs))
    assert found["depth"] == pytest.approx([1000], rel=0.01)


def test_a_flat_grid_has_no_sources_and_says_so():
    with pytest.warns(isogal.InputWarning, match="No sources"):
        assert len(isogal.find_sources(isogal.Grid(0 * EAST + 5, X, Y, "nT"))) == 0


def test_it_shows_progress_and_can_be_cancelled():
    shares = []

    def watch(share):
        shares.extend([] if share is None else [share])
        if shares and shares[-1] > 0.5:
            raise Cancelled

    with watched_by(watch), pytest.raises(Cancelled):
        isogal.find_sources(models.point_mass())
    assert shares == sorted(shares) and len(shares) > 3


@pytest.mark.filterwarnings("ignore::isogal.InputWarning")
@pytest.mark.parametrize(
    ("name", "most_false"), [("find_sources", 10), ("euler", 20), ("curvature_depth", 20)]
)
def test_crowded_noisy_scenes_at_the_defaults(name, most_false):
    """A sample of what tests/benchmarks/depth_on_noisy_scenes.py measures."""
    score = scenes.scored(getattr(isogal, name), range(100, 104), scenes.NOISES["0.5 white"])
    good, false, covered = score.percentages
    assert good >= 80 and false <= most_false and 55 <= covered <= 85
