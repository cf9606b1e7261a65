"""Qt's polygons from arrays."""

import pyqtgraph as pg
from PySide6.QtGui import QPolygonF

from isogal.data.arrays import FloatArray


def polygon_of(points: FloatArray) -> QPolygonF:
    """From rows of (x, y), copied at once: a `QPointF` for each would be slow."""
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(points))
    pg.functions.ndarray_from_qpolygonf(polygon)[:] = points
    return polygon
