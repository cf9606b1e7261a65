"""The colour bars beside a map."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from isogal.figures.colour_scale import ColourBar
from isogal_app.theme import colour
from isogal_app.widgets.basics import tip
from isogal_app.widgets.paint_errors import catch_paint_errors

_BAR_WIDTH, _TALLEST = 13, 420


class ColourBars(QWidget):
    """Stacked in one column of fixed width, so that the map does not jump as they change."""

    def __init__(self, compact: bool = False) -> None:
        super().__init__()
        self.bars: list[ColourBar] = []
        if compact:
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * 0.8)
            self.setFont(font)
        self._compact, self._line = compact, self.fontMetrics().height()
        self.setFixedWidth(
            _BAR_WIDTH
            + self.fontMetrics().horizontalAdvance("−00 000")
            + (6 if compact else self._line + 18)
        )

    def display(self, bars: list[ColourBar]) -> None:
        self.bars = bars
        self.setToolTip("".join(tip(bar.label) for bar in bars))
        self.update()

    @catch_paint_errors
    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), colour("base"))
        painter.setPen(colour("text"))
        room = (self.height() - self._line) / max(len(self.bars), 1)
        length = min(room - 1.5 * self._line, _TALLEST)
        for index, bar in enumerate(self.bars if length > 10 else []):
            top = round(index * room + (room - length) / 2)
            self._paint_bar(painter, bar, QRectF(5, top, _BAR_WIDTH, round(length)), room)

    def _paint_bar(self, painter: QPainter, bar: ColourBar, box: QRectF, room: float) -> None:
        painter.setOpacity(bar.opacity)
        painter.drawImage(
            box, QImage(bar.scale.colours[::-1].tobytes(), 1, 256, QImage.Format.Format_RGBA8888)
        )
        painter.setOpacity(1)
        painter.drawRect(box)
        metrics = painter.fontMetrics()
        for position, text in bar.scale.ticks(
            int(min(max(box.height() / (2.6 * self._line), 3), 7))
        ):
            y = box.bottom() - position * box.height()
            painter.drawLine(QPointF(box.right(), y), QPointF(box.right() + 3, y))
            painter.drawText(QPointF(box.right() + 6, y + metrics.capHeight() / 2), text)
        if self._compact:
            return
        painter.save()
        lines = [bar.label]
        if metrics.horizontalAdvance(bar.label) > room - 8:
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            painter.setFont(font)
            lines = _label_lines(bar, painter.fontMetrics(), int(room) - 8)
        step = painter.fontMetrics().height() - 2 * (len(lines) - 1)
        painter.translate(self.width() - len(lines) * step - 2, box.center().y())
        painter.rotate(-90)
        for index, text in enumerate(lines):
            line = QRectF(-room / 2, index * step, room, step)
            painter.drawText(line, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        painter.restore()


def _label_lines(bar: ColourBar, metrics: QFontMetrics, width: int) -> list[str]:
    """At most two lines. A name that is still too long loses its end, and never its unit."""
    name, unit = bar.name, bar.label.removeprefix(bar.name)
    if metrics.horizontalAdvance(bar.label) <= width:
        return [bar.label]
    breaks = [len(name), *(i + 1 for i in reversed(range(len(name))) if name[i] in " _-")]
    cut = next((i for i in breaks if metrics.horizontalAdvance(name[:i]) <= width), 0)
    room = width - metrics.horizontalAdvance(unit)
    rest = metrics.elidedText(name[cut:], Qt.TextElideMode.ElideRight, room) + unit
    return [line.strip() for line in (name[:cut], rest) if line]
