import numpy as np
import pytest

from isogal.inversion.interface.banded import factorise_banded


@pytest.mark.parametrize(("size", "reach"), [(30, 6), (48, 6), (49, 6), (301, 1), (1200, 70)])
def test_the_pieces_make_the_factor_of_the_whole(size, reach):
    random = np.random.default_rng(size)
    root = np.triu(np.tril(random.normal(size=(size, size))), -reach)
    matrix = root @ root.T + np.eye(size)

    def as_bands(full):
        return np.array([np.pad(full.diagonal(-i), (0, i)) for i in range(reach + 1)], order="F")

    wanted = as_bands(np.linalg.cholesky(matrix))
    np.testing.assert_allclose(factorise_banded(as_bands(matrix)), wanted, atol=1e-9)
