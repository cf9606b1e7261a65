"""Find any command or operation by typing part of its name."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QLineEdit,
    QListWidget,
    QMainWindow,
    QMenu,
    QMenuBar,
)

from isogal_app.ranking import match_rank
from isogal_app.widgets.basics import column


class _Entry(NamedTuple):
    action: QAction
    line: str
    texts: tuple[str, str, str]
    """The title, name and details that are searched."""

    @classmethod
    def of(cls, menu_path: str, action: QAction) -> "_Entry":
        title, keys = action.iconText(), action.shortcut().toString()
        line = f"{menu_path}{title}{f'   ({keys})' if keys else ''}"
        return cls(action, line, (title, action.objectName(), f"{menu_path} {action.statusTip()}"))


class CommandSearch(QFrame):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window, Qt.WindowType.Popup, frameShape=QFrame.Shape.StyledPanel)
        self._window = window
        self._entries: list[_Entry] = []
        self._found: list[QAction] = []
        self.entry = QLineEdit(placeholderText="Type a command or a filter")
        self.results = QListWidget()
        self.results.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.results.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column(self.entry, self.results, margin=6, on=self)
        self.entry.textChanged.connect(self._search)
        self.entry.returnPressed.connect(self._run)
        self.results.itemClicked.connect(self._run)
        self.entry.installEventFilter(self)

    def open(self) -> None:
        self._entries = [_Entry.of(*each) for each in _commands(self._window.menuBar(), "")]
        self.entry.clear()
        self._search()
        self.resize(520, 340)
        self.move(self._window.mapToGlobal(QPoint((self._window.width() - self.width()) // 2, 64)))
        self.show()
        self.entry.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            return QApplication.sendEvent(self.results, event)
        return False

    def _search(self) -> None:
        typed = self.entry.text().lower().strip()
        ranks = ((match_rank(typed, *entry.texts), entry) for entry in self._entries)
        ranked = sorted(((r, entry) for r, entry in ranks if r is not None), key=lambda x: x[0])
        self._found = [entry.action for _, entry in ranked]
        self.results.clear()
        self.results.addItems([entry.line for _, entry in ranked])
        self.results.setCurrentRow(0)

    def _run(self) -> None:
        self.hide()
        if self._found:
            self._found[self.results.currentRow()].trigger()


def _commands(menu: QMenu | QMenuBar, menu_path: str) -> Iterator[tuple[str, QAction]]:
    submenus = {child.menuAction(): child for child in menu.findChildren(QMenu)}
    for action in menu.actions():
        if action in submenus:
            yield from _commands(submenus[action], f"{menu_path}{action.iconText()} ▸ ")
        elif action.isEnabled() and not action.isSeparator():
            yield menu_path, action
