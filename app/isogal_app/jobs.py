"""Work off the GUI thread. A newer job on a channel supersedes the older one."""

import gc
import logging
import math
import sys
import time
from collections import deque
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from isogal.data.errors import InputError, collect_warnings
from isogal.data.progress import Cancelled, watched_by

Lane = Literal["compute", "quick", "draw", "file"]
_Value = TypeVar("_Value")
_THREADS: dict[Lane, int] = {"compute": 2, "quick": 1, "draw": 1, "file": 1}
# Results are delivered for this long, and then clicks and painting get their turn.
_TURN_SECONDS = 0.005


@dataclass(eq=False)
class _Job:
    channel: Hashable
    work: Callable[[], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[str], object] | None
    label: str
    lane: Lane
    patience: float
    started: float = field(default_factory=time.monotonic)
    fraction: float | None = None
    cancelled: bool = False
    successor: "_Job | None" = None

    def watch(self, fraction: float | None) -> None:
        overtaken = self.successor and time.monotonic() - self.started >= self.patience
        if self.cancelled or overtaken:
            raise Cancelled
        if fraction is not None:
            self.fraction = fraction


@dataclass
class _Outcome:
    job: _Job
    value: Any = None
    message: str | None = None
    notes: list[str] = field(default_factory=list)


class Jobs(QObject):
    """Callbacks run on the GUI thread. Nothing is delivered for a cancelled job."""

    failed = Signal(str)
    warned = Signal(str)
    activity_changed = Signal()
    _finished = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pools = {
            lane: ThreadPoolExecutor(n, f"isogal-{lane}") for lane, n in _THREADS.items()
        }
        self._running: dict[Hashable, _Job] = {}
        self._stopped = False
        self._held: list[_Job] = []
        self._turn_ends = math.inf
        self._outcomes: deque[_Outcome] = deque()
        self._next_turn = QTimer(self, singleShot=True, interval=0)
        self._next_turn.timeout.connect(self._deliver_some)
        self._finished.connect(self._next_turn.start, Qt.ConnectionType.QueuedConnection)
        # A collection on a worker would destroy widgets from the wrong thread.
        gc.disable()
        self._collector = QTimer(self, interval=250)
        self._modules = len(sys.modules)
        self._collector.timeout.connect(self._collect_garbage)
        self._collector.start()

    def submit(
        self,
        work: Callable[[], _Value],
        done: Callable[[_Value], object] | None = None,
        *,
        channel: Hashable = None,
        label: str = "",
        lane: Lane = "compute",
        patience: float = 0.0,
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """A `label` shows the job in the status bar. A superseded job younger than `patience`
        seconds may still finish, so that a dragged slider keeps giving pictures.
        """
        job = _Job(channel or object(), work, done, failed, label, lane, patience)
        if (running := self._running.get(job.channel)) is not None:
            running.successor = job
        elif not self._stopped:
            self._start(job)

    def in_own_turn(self, step: Callable[[], object], channel: Hashable) -> None:
        """Run `step` on the GUI thread once the window has been painted, and once only if asked
        again meanwhile. Slow widgets are made this way, so that their pauses do not add up.
        """
        if channel not in self._running and not self._stopped:
            job = _Job(channel, step, lambda _: step(), None, "", "quick", 0)
            self._running[channel] = job
            self._outcomes.append(_Outcome(job))
            self._next_turn.start()

    def take_over(self, channel: Hashable, heir: Hashable, done: Callable[[], object]) -> bool:
        """Move a running job to the channel `heir`, with a new `done`. False if there is none."""
        job = self._running.get(channel)
        if job is None or job.cancelled or job.successor is not None:
            self.cancel(channel)
            return False
        self._running[heir] = self._running.pop(channel)
        job.channel, job.done, job.failed = heir, lambda _: done(), None
        return True

    def cancel(self, *channels: Hashable) -> None:
        self.cancel_where(lambda job: job.channel in channels)

    def cancel_where(self, chosen: Callable[[_Job], object]) -> None:
        for job in self._running.values():
            if chosen(job):
                job.cancelled, job.successor = True, None
        self.activity_changed.emit()

    def busy(self, channel: Hashable = None) -> bool:
        if channel is None:
            return bool(self._running)
        job = self._running.get(channel)
        return job is not None and (not job.cancelled or job.successor is not None)

    def filing(self) -> bool:
        """Whether a file that the user asked for is being read or written."""
        return any(
            job.lane == "file" and job.label and not job.cancelled for job in self._running.values()
        )

    def activity(self) -> tuple[str, float | None, float] | None:
        """The oldest labelled job's label, share done and age in seconds."""
        jobs = [job for job in self._running.values() if job.label and not job.cancelled]
        if not jobs:
            return None
        return jobs[0].label, jobs[0].fraction, time.monotonic() - jobs[0].started

    def stop(self) -> None:
        self._stopped = True
        self._collector.stop()
        self.cancel_where(lambda job: True)
        for pool in self._pools.values():
            pool.shutdown(cancel_futures=True)
        self._running.clear()
        self._outcomes.clear()
        self._held.clear()
        gc.enable()

    def _start(self, job: _Job) -> None:
        job.started = time.monotonic()
        self._running[job.channel] = job
        if job.started > self._turn_ends:
            # The event loop is behind already, and the job would compete with it.
            self._held.append(job)
            self._next_turn.start()
        else:
            self._pools[job.lane].submit(self._run, job)
        if job.label:
            self.activity_changed.emit()

    def _run(self, job: _Job) -> None:
        value, message = None, None
        with collect_warnings() as notes, watched_by(job.watch):
            try:
                job.watch(None)
                value = job.work()
            except Cancelled:
                job.cancelled = True
            except InputError as error:
                message = str(error)
            except MemoryError:
                message = "There is not enough memory for this. Crop or resample the grid first."
            except Exception as error:
                logging.getLogger("isogal").exception("A background job failed")
                message = f"Isogal met a fault of its own ({error!r}). The project is unchanged."
        self._outcomes.append(_Outcome(job, value, message, notes))
        self._finished.emit()

    def _deliver_some(self) -> None:
        self._turn_ends = math.inf
        for job in self._held:
            self._pools[job.lane].submit(self._run, job)
        self._held.clear()
        deadline = time.monotonic() + _TURN_SECONDS
        while self._outcomes and not self._stopped:
            # Asked for first, since a callback may fail, or wait in a dialog.
            self._next_turn.start()
            if time.monotonic() > deadline:
                return
            self._turn_ends = deadline
            try:
                self._deliver(self._outcomes.popleft())
            finally:
                self._turn_ends = math.inf

    def _deliver(self, outcome: _Outcome) -> None:
        job, message = outcome.job, outcome.message
        del self._running[job.channel]
        if job.successor is not None:
            self._start(job.successor)
        if job.label:
            self.activity_changed.emit()
        if job.cancelled or (job.successor is not None and (message or not job.patience)):
            return
        for note in outcome.notes:
            self.warned.emit(note)
        try:
            if message is None and job.done is not None:
                job.done(outcome.value)
        except InputError as error:
            message = str(error)
        if message is not None:
            (job.failed or self.failed.emit)(message)

    def _collect_garbage(self) -> None:
        if len(sys.modules) > self._modules + 50:
            # A library's objects last for ever, and would lengthen every full collection.
            self._modules = len(sys.modules)
            gc.freeze()
        counts, thresholds = gc.get_count(), gc.get_threshold()
        due = [age for age in range(3) if counts[age] > thresholds[age]]
        if due:
            gc.collect(max(due))
