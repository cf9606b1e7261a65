"""The quick answers for data that fill a rectangle, against the general ones."""

import numpy as np
import pytest
import scipy.ndimage

from isogal.spectral import pyramid
from isogal.spectral.outline import distance_inward, filled_box
from isogal.spectral.relaxation import find_fringe, relax


def framed(values, margins):
    return np.pad(values, margins, constant_values=np.nan)


def filled(values, spacing=(1.0, 1.0)):
    values = values.copy()
    pyramid.fill([pyramid.Level(values, spacing)], np.zeros(values.shape))
    return values


def waves(shape, seed=0):
    return scipy.ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 2)


@pytest.mark.parametrize("spacing", [(1.0, 1.0), (1.0, 1.6), (2.0, 1.0)])
def test_the_strips_have_no_bending_force_left(spacing):
    """Least curvature means that the Laplacian of the Laplacian is zero."""
    data = waves((70, 90))
    whole = filled(framed(data, 14), spacing)

    def laplacian(values):
        return sum(
            scipy.ndimage.correlate1d(values, [1, -2, 1], axis) / step**2
            for axis, step in enumerate(spacing[::-1])
        )

    force = laplacian(laplacian(whole))
    np.testing.assert_array_equal(whole[14:-14, 14:-14], data)
    for view in (force, force[::-1], force.T, force.T[::-1]):
        assert np.abs(view[4:14, 40:-40]).max() < 1e-3 * np.abs(force).max()
    assert not whole[:4].any() and not whole[:, -4:].any()


def test_the_sides_are_those_that_iteration_reaches():
    whole = framed(waves((70, 90)), 14)
    fringe = find_fringe(np.isnan(whole), 10)
    wanted = np.nan_to_num(whole)
    wanted.put(fringe.nodes[: fringe.blanks], relax(fringe, wanted.take(fringe.nodes), 0.5, 2000))
    error = np.abs(filled(whole) - wanted)
    assert max(error[:, 35:-35].max(), error[35:-35].max()) < 0.01 * np.nanstd(whole)


@pytest.mark.parametrize("margins", [((0, 3), (12, 0)), ((1, 1), (20, 2)), ((0, 0), (0, 5))])
def test_narrow_margins_favour_no_axis_and_no_direction(margins):
    whole = framed(waves((4, 31)), margins)
    wanted = filled(whole)
    assert np.isfinite(wanted).all()
    np.testing.assert_allclose(filled(whole.T).T, wanted, atol=1e-12)
    np.testing.assert_allclose(filled(whole[::-1, ::-1])[::-1, ::-1], wanted, atol=1e-12)


def test_only_a_whole_rectangle_is_a_box():
    known = np.pad(np.ones((5, 7), bool), ((1, 2), (3, 0)))
    assert filled_box(known) == (slice(1, 6), slice(3, 10))
    for node in ((3, 5), (3, 0), (7, 4), (1, 3)):
        changed = known.copy()
        changed[node] ^= True
        assert filled_box(changed) is None
    assert filled_box(np.zeros((3, 3), bool)) is None


def test_the_distance_into_a_box_is_the_euclidean_one():
    known = np.pad(np.ones((9, 14), bool), ((0, 2), (3, 0)))
    wanted = scipy.ndimage.distance_transform_edt(np.pad(known, 1), sampling=(1.3, 0.7))
    np.testing.assert_allclose(distance_inward(known, (0.7, 1.3)), wanted[1:-1, 1:-1])
