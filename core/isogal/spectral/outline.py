"""The outline of a grid's data. Many fill a rectangle, and then have quicker answers."""

import numpy as np

from isogal.data.arrays import BoolArray, FloatArray

Box = tuple[slice, slice]


def filled_box(known: BoolArray) -> Box | None:
    """The rows and columns of the known nodes, if they make a whole rectangle."""
    rows = np.flatnonzero(known.any(axis=1))
    if not rows.size:
        return None
    columns = np.flatnonzero(known[rows[0]])
    box = slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)
    inside = known[box]
    return box if np.count_nonzero(known) == inside.size and inside.all() else None


def distance_inward(
    known: BoolArray, cell: tuple[float, float] = (1, 1), across_holes: bool = False
) -> FloatArray:
    """From each node to the nearest that is blank or off the grid."""
    import scipy.ndimage

    if (box := filled_box(known)) is None:
        solid = scipy.ndimage.binary_fill_holes(known) if across_holes else known
        framed = scipy.ndimage.distance_transform_edt(np.pad(solid, 1), sampling=cell[::-1])
        return np.asarray(framed)[1:-1, 1:-1]
    distance = np.zeros(known.shape)
    up, across = (np.arange(1, size + 1) for size in distance[box].shape)
    distance[box] = np.minimum.outer(
        np.minimum(up, up[::-1]) * cell[1], np.minimum(across, across[::-1]) * cell[0]
    )
    return distance
