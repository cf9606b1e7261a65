"""The lines of longitude and latitude over a map, and their labels outside its frame."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from isogal.data.arrays import Extent
from isogal.figures.graticule import Graticule
from isogal_app.theme import colour
from isogal_app.widgets.polygons import polygon_of

_LINE = QColor(90, 98, 108, 110)


def paint_graticule(painter: QPainter, area: QRectF, extent: Extent, lines: Graticule) -> None:
    west, east, south, north = extent
    scale = area.width() / (east - west), -area.height() / (north - south)
    painter.save()
    font = painter.font()
    font.setPointSizeF(0.85 * font.pointSizeF())
    painter.setFont(font)
    painter.setPen(colour("faint"))
    line = painter.fontMetrics().height()
    box, centred = QRectF(-60, -line - 1, 120, line), Qt.AlignmentFlag.AlignCenter
    for share, text in lines.top:
        painter.drawText(
            box.translated(area.left() + share * area.width(), area.top()), centred, text
        )
    for share, text in lines.right:
        painter.save()
        painter.translate(area.right(), area.bottom() - share * area.height())
        painter.rotate(-90)
        painter.drawText(box.translated(0, line + 2), centred, text)
        painter.restore()
    painter.setClipRect(area)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(_LINE, 0))
    for path in lines.paths:
        pixels = ((path - (west, north)) * scale + (area.left(), area.top())).clip(-1e6, 1e6)
        painter.drawPolyline(polygon_of(pixels))
    painter.restore()
