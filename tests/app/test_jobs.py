"""How results reach the GUI thread."""

import time

import pytest
from PySide6.QtCore import QEventLoop, QTimer

from driver import click
from isogal_app.jobs import Jobs


@pytest.fixture
def jobs(qapp):
    jobs = Jobs()
    yield jobs
    jobs.stop()


def test_the_event_loop_turns_between_slow_deliveries(jobs, qtbot):
    seen = []

    def slowly(name):
        time.sleep(0.02)
        seen.append(name)

    heart = QTimer(interval=1)
    heart.timeout.connect(lambda: seen.append("."))
    heart.start()
    for name in "abc":
        jobs.in_own_turn(lambda name=name: slowly(name), name)
    qtbot.waitUntil(lambda: not jobs.busy())
    assert [part for part in "".join(seen).split(".") if part] == ["a", "b", "c"]


def test_a_step_asked_for_twice_runs_once_and_a_cancelled_one_never(jobs, qtbot):
    seen = []
    for name in "aab":
        jobs.in_own_turn(lambda name=name: seen.append(name), name)
    jobs.cancel("b")
    qtbot.waitUntil(lambda: not jobs.busy())
    assert seen == ["a"]


def test_work_goes_on_while_a_slow_callback_waits_in_a_dialog(jobs, qtbot):
    dialog, seen = QEventLoop(), []

    def ask(_):
        time.sleep(0.02)
        jobs.submit(lambda: 7, lambda value: (seen.append(value), dialog.quit()))
        QTimer.singleShot(5000, dialog, dialog.quit)
        dialog.exec()
        seen.append("closed")

    jobs.submit(lambda: None, ask)
    qtbot.waitUntil(lambda: not jobs.busy() and "closed" in seen, timeout=10_000)
    assert seen == [7, "closed"]


def test_a_failed_callback_holds_up_no_other(jobs, qtbot):
    seen = []
    with qtbot.captureExceptions() as faults:
        jobs.in_own_turn(lambda: 1 / 0, "first")
        jobs.in_own_turn(lambda: seen.append("second"), "second")
        qtbot.waitUntil(lambda: not jobs.busy())
    assert (len(faults), seen) == (1, ["second"])


def test_the_panels_go_straight_from_a_preview_to_its_layer(surveyor):
    session, focused = surveyor.session, []
    surveyor.choose("euler")
    session.scene_changed.connect(lambda: focused.append(session.focus()[0].id))
    click(surveyor.window.filters.add)
    surveyor.wait()
    assert focused == [session.current.id] and session.current.derivation.operation == "euler"
