"""The legend of a map's lines and symbols, in a strip beneath it, where it covers nothing."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from isogal.data.coordinate_system import CoordinateSystem
from isogal.figures.marks import SAMPLE_WIDTH, LegendEntry
from isogal.figures.raster import PixelFrame
from isogal_app.map_view import symbols
from isogal_app.map_view.painting import PIXELS_PER_POINT, paint_mark
from isogal_app.theme import colour
from isogal_app.widgets.paint_errors import catch_paint_errors

_SAMPLE = round(SAMPLE_WIDTH * PIXELS_PER_POINT)
_LONGEST_TEXT, _MARGIN, _GAP, _MOST_LINES = 260, 8, 12, 4


class Legend(QWidget):
    """It grows with its entries but does not shrink, or ticking a layer would move the map."""

    def __init__(self) -> None:
        super().__init__()
        font = self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        self.setFont(font)
        self.entries: Sequence[LegendEntry] = []
        self._line = max(self.fontMetrics().height(), 14) + 2
        self.start_afresh()

    def start_afresh(self) -> None:
        self.setFixedHeight(self._line)

    def display(self, entries: Sequence[LegendEntry]) -> None:
        self.entries = entries
        needed = max((box.y() + box.height() for box in self.boxes()), default=0)
        self.setFixedHeight(min(max(needed, self.height()), _MOST_LINES * self._line))
        self.update()

    def boxes(self) -> list[QRect]:
        """Where each entry lies."""
        boxes, left, top = [], _MARGIN, 0
        for entry in self.entries:
            text = min(self.fontMetrics().horizontalAdvance(entry.text) + 1, _LONGEST_TEXT)
            width = _SAMPLE + 4 + text
            if left > _MARGIN and left + width > self.width():
                left, top = _MARGIN, top + self._line
            boxes.append(QRect(left, top, width, self._line))
            left += width + _GAP
        return boxes

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.start_afresh()
            self.display(self.entries)

    @catch_paint_errors
    def paintEvent(self, event: QPaintEvent) -> None:
        painter, height = QPainter(self), self._line - 2
        painter.fillRect(self.rect(), colour("base"))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        across, up = _SAMPLE / PIXELS_PER_POINT / 2, height / PIXELS_PER_POINT / 2
        frame = PixelFrame((-across, across, -up, up), _SAMPLE, height, CoordinateSystem())
        for entry, box in zip(self.entries, self.boxes(), strict=True):
            painter.save()
            painter.translate(box.topLeft())
            # The marks are inked for paper, and would be lost on the dark theme.
            symbols.plate(painter, QRectF(0, 0, _SAMPLE, height))
            for mark in entry.marks:
                paint_mark(painter, mark, frame, PIXELS_PER_POINT)
            room = QRect(_SAMPLE + 4, 0, box.width() - _SAMPLE - 4, height)
            text = self.fontMetrics().elidedText(
                entry.text, Qt.TextElideMode.ElideMiddle, room.width()
            )
            painter.setPen(colour("text"))
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
            painter.restore()
