"""A layer painted into an image. Runs on a worker, so the map itself only copies pixels."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPen, QPolygonF

from isogal.data.arrays import FloatArray
from isogal.data.progress import checkpoint
from isogal.figures.marks import LABEL_SIZE, OUTLINES, Mark, Points, Strokes
from isogal.figures.palettes import Rgba
from isogal.figures.raster import PixelFrame
from isogal.figures.scene import SceneLayer
from isogal_app.widgets.polygons import polygon_of

Painted = tuple[QImage, PixelFrame]
_FORMAT = QImage.Format.Format_ARGB32_Premultiplied
PIXELS_PER_POINT = 96 / 72
_MOST_SMOOTH_POINTS = 6000
_PIECE, _STINT = 100, 0.002
_Item = TypeVar("_Item")


def paint_layer(
    layer: SceneLayer, frame: PixelFrame, ratio: float, marks: bool = True
) -> Painted | None:
    """`ratio` is the screen's pixels to a logical one."""
    per_point = PIXELS_PER_POINT * ratio
    drawing = layer.drawing
    raster = drawing.raster(frame)
    frame = raster[1] if raster else frame
    found = drawing.marks(frame, 1 / per_point) if marks else []
    if raster:
        image = _image(raster[0][::-1])
    elif not found:
        return None
    elif len(found) == 1 and isinstance(found[0], Points) and _is_crowded(found[0]):
        return _image(_stamped(found[0], frame, per_point)), frame
    else:
        image = QImage(frame.width, frame.height, _FORMAT)
        image.fill(0)
    for mark in found:
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_mark(painter, mark, frame, per_point)
    return image, frame


def paint_mark(painter: QPainter, mark: Mark, frame: PixelFrame, per_point: float) -> None:
    if isinstance(mark, Strokes):
        _paint_strokes(painter, mark, frame, per_point)
    elif _is_crowded(mark):
        painter.drawImage(0, 0, _image(_stamped(mark, frame, per_point)))
    else:
        _paint_points(painter, mark, frame, per_point)


def _is_crowded(points: Points) -> bool:
    return points.x.size > _MOST_SMOOTH_POINTS


def _paced(items: Iterable[_Item]) -> Iterator[_Item]:
    """With rests. Qt draws holding the interpreter's lock, which the window needs at every step."""
    rested = time.perf_counter()
    for item in items:
        yield item
        if time.perf_counter() - rested > _STINT:
            checkpoint()
            time.sleep(_STINT / 2)
            rested = time.perf_counter()


def _image(pixels: Rgba) -> QImage:
    packed = np.ascontiguousarray(pixels)
    height, width, _ = packed.shape
    return QImage(packed.data, width, height, QImage.Format.Format_RGBA8888).convertToFormat(
        _FORMAT
    )


def _in_pixels(x: FloatArray, y: FloatArray, frame: PixelFrame) -> tuple[FloatArray, FloatArray]:
    (west, _, _, north), (dx, dy) = frame.extent, frame.pixel
    return (x - west) / dx, (north - y) / dy


def _paint_points(painter: QPainter, points: Points, frame: PixelFrame, per_point: float) -> None:
    x, y = _in_pixels(points.x, points.y, frame)
    radius = points.size * per_point / 2
    rim = points.rim_width * per_point
    painter.setPen(QPen(QColor("#1a1a1a"), rim) if rim else Qt.PenStyle.NoPen)
    outline = QPolygonF([QPointF(u, -v) * 2 * radius for u, v in OUTLINES.get(points.marker, ())])
    discs = zip(x.tolist(), y.tolist(), points.colours.tolist(), strict=True)
    for across, down, fill in _paced(discs):
        painter.setBrush(QColor(*fill))
        if points.marker == "circle":
            painter.drawEllipse(QPointF(across, down), radius, radius)
        else:
            painter.drawPolygon(outline.translated(across, down))


def _stamped(points: Points, frame: PixelFrame, per_point: float) -> Rgba:
    """Many points at once: each pixel takes the last point whose disc covers it."""
    x, y = _in_pixels(points.x, points.y, frame)
    radius = points.size * per_point / 2
    reach, (height, width) = int(radius), (frame.height, frame.width)
    centres = np.zeros((height + 2 * reach, width + 2 * reach), dtype=np.int32)
    rows, columns = y.clip(0, height - 1).astype(int), x.clip(0, width - 1).astype(int)
    centres[rows + reach, columns + reach] = np.arange(1, x.size + 1)
    latest = np.zeros((height, width), dtype=np.int32)
    # A disc is a stack of rows, so widen once and reuse that for every row of the same width.
    widened, half = centres[:, reach : reach + width].copy(), 0
    for rise in range(reach, -1, -1):
        checkpoint()
        while half < int(np.sqrt(radius**2 - rise**2)):
            half += 1
            for left in (reach - half, reach + half):
                np.maximum(widened, centres[:, left : left + width], out=widened)
        for top in {reach - rise, reach + rise}:
            np.maximum(latest, widened[top : top + height], out=latest)
    packed = np.concatenate([np.zeros((1, 4), np.uint8), points.colours]).view(np.uint32).ravel()
    return packed.take(latest).view(np.uint8).reshape(height, width, 4)


def _paint_strokes(
    painter: QPainter, strokes: Strokes, frame: PixelFrame, per_point: float
) -> None:
    pen = QPen()
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    pieces = list(_paced(_visible_pieces(strokes, frame)))
    for colours, width in strokes.passes:
        pen.setWidthF(width * per_point)
        for polygon, index in _paced(pieces):
            pen.setColor(QColor(*colours[index].tolist()))
            painter.setPen(pen)
            painter.drawPolyline(polygon)
    painter.save()
    font = QFont()
    font.setPixelSize(round(LABEL_SIZE * per_point * 1.1))
    painter.setFont(font)
    for label in strokes.labels:
        across, down = _in_pixels(np.array(label.x), np.array(label.y), frame)
        size = painter.fontMetrics().size(0, label.text)
        box = QRectF(
            -size.width() / 2 - 1, -size.height() / 2 + 1, size.width() + 2, size.height() - 2
        )
        painter.resetTransform()
        painter.translate(float(across), float(down))
        painter.rotate(-label.angle)
        painter.fillRect(box, QColor(255, 255, 255, 180))
        painter.setPen(QColor("#1a1a1a"))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, label.text)
    painter.restore()


def _visible_pieces(strokes: Strokes, frame: PixelFrame) -> Iterator[tuple[QPolygonF, int]]:
    """Pieces of paths in pixels, and whose they are. Qt strokes a long path too slowly."""
    if not strokes.paths:
        return
    x, y = np.concatenate(strokes.paths).T
    pixels = np.column_stack(_in_pixels(x, y, frame))
    ends = np.cumsum([len(path) for path in strokes.paths])
    starts = np.concatenate([[0], ends[:-1]])
    low, high = np.minimum.reduceat(pixels, starts), np.maximum.reduceat(pixels, starts)
    in_view = ((high >= -10) & (low <= (frame.width + 10, frame.height + 10))).all(axis=1)
    for index in np.flatnonzero(in_view):
        for start in range(starts[index], ends[index] - 1, _PIECE):
            piece = pixels[start : min(start + _PIECE + 1, ends[index])]
            yield polygon_of(piece), int(index)
