"""Signals that a change of several steps sends once, when it is whole."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import SignalInstance


class SignalGate:
    def __init__(self, *signals: SignalInstance) -> None:
        """`signals` take no arguments, and are given in the order in which to send them."""
        self._signals = signals
        self._waiting: list[SignalInstance] | None = None

    def emit(self, *signals: SignalInstance) -> None:
        for signal in signals:
            if self._waiting is None:
                signal.emit()
            else:
                self._waiting.append(signal)

    @contextmanager
    def held_back(self) -> Iterator[None]:
        waiting: list[SignalInstance] = []
        outer, self._waiting = self._waiting, waiting
        try:
            yield
        finally:
            self._waiting = outer
            self.emit(*(signal for signal in self._signals if signal in waiting))
