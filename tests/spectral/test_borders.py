"""What lies beyond the border and under the blanks must not spoil the map."""

import shutil

import numpy as np
import pytest
import scipy.ndimage
from scipy.stats import gmean

import border_scenes
import isogal
import reference_models as models
from reference_models import relative_error

needs_gmt = pytest.mark.skipif(not shutil.which("gmt"), reason="GMT is not installed")
REAL_GRIDS = ("Mount Milligan_MTF.GRD", "brtpgrd.gxf", "mississippi_mag_aligned.tif")


def over_gmt(grid, truth):
    theirs = relative_error(border_scenes.gmt_vertical_derivative(grid), truth)
    return relative_error(isogal.derivative(grid), truth) / theirs


@needs_gmt
@pytest.mark.slow
def test_the_cube_and_crowded_scenes_beat_gmt():
    scenes = [border_scenes.cube(), *map(border_scenes.FAMILIES["crowded"], range(300, 320))]
    ratios = [over_gmt(*scene) for scene in scenes]
    assert gmean(ratios) <= 0.6
    assert max(ratios) <= 1.1


@needs_gmt
@pytest.mark.parametrize("family", ["deep and broad", "oblong, 60 × 240", "regional slope"])
def test_other_kinds_of_scene_beat_gmt(family):
    assert over_gmt(*border_scenes.FAMILIES[family](300)) <= 0.6


def test_the_bare_cosine_transform_has_no_wrap_around_jump():
    grid, truth = border_scenes.FAMILIES["crowded"](300)
    fourier, cosine = (
        relative_error(isogal.derivative(grid, transform=name, extension="none"), truth)
        for name in ("fourier", "cosine")
    )
    assert relative_error(isogal.derivative(grid), truth) < cosine < fourier / 2


@pytest.mark.parametrize("seed", [301, 302])
def test_a_ragged_outline_with_a_hole(seed):
    grid, truth = border_scenes.FAMILIES["crowded"](seed)
    blank = models.ragged_outline(grid.shape, seed)
    found = isogal.derivative(models.blanked(grid, blank))
    assert np.array_equal(np.isnan(found.values), blank)
    assert relative_error(found, truth) < 0.15


def test_strong_noise_is_not_carried_past_the_border():
    """Its cost at the border is held against its cost in the middle, where nothing is predicted."""
    ratios = []
    for grid, truth, lift in map(border_scenes.noisy_and_lifted, range(700, 712)):
        error = isogal.derivative(grid, lift=lift).values - truth
        ratios.append(error.std() / error[25:-25, 25:-25].std())
    assert np.mean(ratios) < 1.75


def test_blanks_strewn_all_over():
    grid, truth = border_scenes.cube()
    blank = np.random.default_rng(0).random(grid.shape) < 0.1
    assert relative_error(isogal.derivative(models.blanked(grid, blank)), truth) < 0.08


@pytest.mark.parametrize("name", REAL_GRIDS)
def test_no_rim_in_the_tilt_of_a_real_survey(survey_data, name):
    """Trimming a survey makes a new outline, along which the tilt is known."""
    grid = isogal.read(survey_data / "grids" / name)
    inward = scipy.ndimage.distance_transform_cdt(np.pad(np.isfinite(grid.values), 1))[1:-1, 1:-1]
    known = isogal.tilt(grid).values
    found = isogal.tilt(models.blanked(grid, inward <= 15)).values
    rim = (inward > 15) & (inward <= 18)
    assert abs(np.mean((found - known)[rim])) < 5
    assert np.corrcoef(found[rim], known[rim])[0, 1] > 0.85
