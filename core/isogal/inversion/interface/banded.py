"""The Cholesky factor of a banded matrix, in pieces.

SciPy's routine holds the interpreter's lock throughout, and in one piece it would stall the window.
"""

import numpy as np

from isogal.data.arrays import FloatArray

_BANDS_IN_A_PIECE = 8


def factorise_banded(bands: FloatArray) -> FloatArray:
    """In place. `bands[i, j]` is the entry at row j + i of column j, in Fortran's order."""
    from scipy.linalg import cholesky_banded

    reach, size = len(bands) - 1, bands.shape[1]
    rows, columns = np.tril_indices(reach)
    start = 0
    while True:
        stop = min(start + _BANDS_IN_A_PIECE * reach, size)
        piece = bands[:, start:stop]
        piece[:] = cholesky_banded(piece, overwrite_ab=True, lower=True, check_finite=False)
        if stop == size:
            return bands
        # The last columns reach into the next piece. Multiplied out again, they begin that one.
        start = stop - reach
        corner, entries = np.zeros((reach, reach)), (rows - columns, start + columns)
        corner[rows, columns] = bands[entries]
        bands[entries] = (corner @ corner.T)[rows, columns]
