"""How the window feels, on a real display: xvfb-run -s "-screen 0 1600x1000x24" python this.

Name parts to run only those: start, map, stalls, solutions, project, memory, walk.
`stalls` filters a grid of SIDE nodes a side (4096 unless set). ONLY may name some of its jobs:
operations, families of them, or `files` for the import, the gridding and the saves.
"""

import gc
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

sys.path.insert(0, str(Path(__file__).parents[1]))

import isogal
from driver import LEFT, PLAIN, User, accept, answering, click, move, scroll, spin, type_in
from isogal.spectral.cache import SHARED
from isogal_app.dialogs.table_import import ImportDialog
from isogal_app.launch import open_window
from random_walk import walk

FOLDER = tempfile.TemporaryDirectory()
SCRATCH = Path(FOLDER.name)
os.environ["ISOGAL_HOME"] = str(SCRATCH / "home")
FILTERS = "tilt tdx theta derivative analytic_signal horizontal_gradient tensor trend sunshade"
MAGNETIC = "reduce_to_pole reduce_to_equator pseudogravity apparent_susceptibility"
ACROSS = {"path": ((4.02e5, 4.002e6), (4.05e5, 4.005e6))}
# What a form asks for before it can run.
NEEDED = {
    **{name: {"date": "2010"} for name in MAGNETIC.split()},
    **dict.fromkeys(["normalized_gradient", "wavelet_section"], ACROSS),
}
SHOW_WINDOW = """
import os
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication
from isogal_app.launch import open_window
class Watch(QObject):
    def eventFilter(self, watched, event):
        return event.type() == QEvent.Type.Paint and os._exit(0)
application, watch = QApplication([]), Watch()
window = open_window([])
window.start.open.installEventFilter(watch)
application.exec()
"""


def survey(side):
    """A file of a field from sources at all depths."""
    path = SCRATCH / f"survey{side}.tif"
    if not path.exists():
        k = np.hypot(np.fft.rfftfreq(side), np.fft.fftfreq(side)[:, None]) + 2 / side
        noise = np.fft.rfft2(np.random.default_rng(0).normal(size=(side, side)))
        values = np.fft.irfft2(noise * np.exp(-12 * k) / k**1.3)
        steps = 25.0 * np.arange(side)
        isogal.write(isogal.Grid(values, 4e5 + steps, 4e6 + steps, "mGal", 32640), path)
    return path


def user_with(*paths):
    user = User(open_window([]))
    user.drop(*paths)
    return user


def finish(user):
    user.session.close()
    user.window.hide()
    user.window.deleteLater()
    spin()


def saving_as(name):
    QFileDialog.getSaveFileName = lambda _, __, ___, kinds: (str(SCRATCH / name), "")


def seconds_until(act, done):
    begun = time.perf_counter()
    act()
    while not done():
        spin(0.0005)
    spin()
    return time.perf_counter() - begun


def frame_rates(surface):
    """Frames painted a second, in a continuous drag and in continuous scrolling."""
    centre, rates = QPointF(surface.rect().center()), []
    view = next(i for i in surface.parent().scene().items() if isinstance(i, pg.ViewBox))
    pg.setConfigOption("mouseRateLimit", 0)

    def pan(step):
        move(surface, centre + QPointF(np.sin(step / 15), 1 - np.cos(step / 15)) * 150, LEFT)

    scroll(surface, centre, 4)
    move(surface, centre)
    QTest.mousePress(surface, LEFT, PLAIN, centre.toPoint())
    for act in (pan, lambda step: scroll(surface, centre, 0.5 if step % 60 < 30 else -0.5)):
        begun, before = time.perf_counter(), view.viewRange()
        for step in range(180):
            act(step)
            surface.repaint()
        assert view.viewRange() != before, "the view did not move"
        rates.append(180 / (time.perf_counter() - begun))
        QTest.mouseRelease(surface, LEFT)
    return rates


def start():
    def run(*words):
        times = []
        for _ in range(5):
            begun = time.perf_counter()
            subprocess.run([sys.executable, *words], check=True, capture_output=True)
            times.append(time.perf_counter() - begun)
        return statistics.median(times)

    peer = run("-c", "import harmonica, os; os._exit(0)")
    window, usage = run("-c", SHOW_WINDOW), run("-m", "isogal", "--help")
    print(f"import harmonica {peer:.2f} s; window {window / peer:.2f} of that (target under 1)")
    print(f"isogal --help {usage / peer:.2f} of that (target under 0.3)")
    grid = Path(__file__).parents[3] / "shared/data/grids/Mount Milligan_MTF.GRD"
    if grid.exists():
        tilt = run("-m", "isogal", "apply", "tilt", grid, "-o", SCRATCH / "tilt.tif")
        print(f"isogal apply tilt on Mount Milligan {tilt / peer:.2f} of that (target 0.6)")


def map_():
    bare = pg.PlotWidget()
    bare.addItem(pg.ImageItem(isogal.read(survey(4096)).values.T, colorMap="viridis"))
    bare.resize(900, 620)
    bare.show()
    QTest.qWaitForWindowExposed(bare)
    peer = frame_rates(bare.viewport())
    bare.close()
    user = user_with(survey(4096))
    source = user.names[0]
    for name in FILTERS.split():
        user.select(source)
        user.add(name)
    for label, opacity in (("opaque", 1), ("all half transparent", 0.5)):
        for layer in user.session.state.layers:
            user.session.restyle(layer.id, opacity=opacity)
        user.press("Ctrl+0", user.window)
        pan, zoom = frame_rates(user.surface)
        print(
            f"ten layers, {label}: pan {pan:.0f} and zoom {zoom:.0f} frames/s (target 30), "
            f"{pan / peer[0]:.1f} and {zoom / peer[1]:.1f} times a bare pyqtgraph image"
        )
        user.wait()
        times = []
        for name in [*user.names[::-1], *user.names]:
            box = QPoint(user.row_of(name).left() + 10, user.row_of(name).center().y())
            times.append(
                seconds_until(
                    partial(click, user.window.project.layers.viewport(), box),
                    user.canvas.images.is_current,
                )
            )
            user.wait()
        print(f"  a toggle shows in {1e3 * max(times):.0f} ms at worst (target 50)")
    user.select(source)
    slider, times = user.choose("improved_logistic").editors["lift"].field.slider, []
    for _ in range(8):
        shown = user.session.preview
        times.append(
            seconds_until(
                lambda: QTest.keyClick(slider, Qt.Key.Key_PageUp),
                lambda shown=shown: (
                    user.session.preview is not shown and user.canvas.images.is_current("preview")
                ),
            )
        )
        user.wait(lambda: user.session.preview.layer.data.shape == (4096, 4096))
    middle, worst = 1e3 * statistics.median(times), 1e3 * max(times)
    print(f"a slider's first preview: {middle:.0f} ms, {worst:.0f} at worst (target 100)")
    finish(user)


def resident_megabytes(name):
    """VmRSS is the memory in use, and VmHWM its peak since `clear_refs` was last written."""
    return int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1e3


def stalls():
    rows = np.random.default_rng(0).uniform(0, 1e5, (1_000_000, 3)) + np.array([4e5, 4e6, 0])
    isogal.write(isogal.Table(dict(zip("xyz", rows.T.round(2), strict=True))), SCRATCH / "t.csv")
    side, only = int(os.environ.get("SIDE", 4096)), os.environ.get("ONLY", "").split()
    paths, user, beats, gaps = (survey(side), survey(side // 4)), user_with(), [], {}
    # The processor time between beats tells a real stall from one that other programs cause.
    print("| Job | Seconds | Stall, ms | GUI thread, ms | Peak, MB | After, MB | Spectra, MB |")
    print("| --- " * 7 + "|")

    def now():
        return time.perf_counter(), time.thread_time()

    heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append(now()))
    heart.start()

    def watch(label, act):
        Path("/proc/self/clear_refs").write_text("5")
        beats[:] = [now()]
        act()
        user.wait(seconds=900)
        gaps[label], own = np.diff([*beats, now()], axis=0).max(0)
        taken, memory = now()[0] - beats[0][0], map(resident_megabytes, ("VmHWM", "VmRSS"))
        figures = 1e3 * gaps[label], 1e3 * own, *memory, SHARED.nbytes / 1e6
        print(f"| {label} | {taken:.1f} |", *(f"{each:.0f} |" for each in figures), flush=True)

    def apply(operation, source):
        user.select(source)
        user.window.choose_filter(operation, values=NEEDED.get(operation))
        user.wait(seconds=900)
        click(user.window.filters.add)
        user.wait(seconds=900)
        if user.session.current.name != source:
            user.delete(user.session.current.name)
        else:
            refused[operation] = user.window.filters.pane.message.text() or user.notices
        click(user.window.filters.dismiss)

    refused = {}
    watch("opening a grid", lambda: user.drop(*paths))
    for name, operation in user.window.filters.operations.items():
        if operation.inputs and "grid" in operation.inputs[0].kinds:
            if only and not {name, operation.family.name.lower()} & set(only):
                continue
            source = user.names[operation.gives != ("grid",)]
            watch(name, lambda name=name, source=source: apply(name, source))
    if not only or "files" in only:
        with answering(ImportDialog, accept):
            watch("importing a million rows", lambda: user.drop(SCRATCH / "t.csv"))
        watch("gridding them", lambda: user.add("grid_points"))
        saves = {"Save": "p.isogal", "Export map": "m.pdf", "Export layer": "l.nc"}
        for command, name in saves.items():
            saving_as(name)
            watch(command, lambda command=command: user.run(command))
    worst = sorted(gaps, key=gaps.get, reverse=True)[:8]
    over = sum(gap > 0.1 for gap in gaps.values())
    print(f"{over} of {len(gaps)} jobs stalled over the target of 100 ms. The longest:")
    print("  " + ", ".join(f"{label} {1e3 * gaps[label]:.0f}" for label in worst))
    for name, message in refused.items():
        print(f"{name} did not run: {message}")
    heart.stop()
    finish(user)


def solutions():
    user, random = user_with(survey(1024)), np.random.default_rng(0)
    x, y, depth = random.uniform(0, 25_000, (3, 200_000))
    table = isogal.Table({"x": 4e5 + x, "y": 4e6 + y, "depth": depth / 10}, crs=32640)
    user.session.add_source("Solutions", lambda: table, "")
    user.wait()
    print(
        "200,000 solutions: pan {:.0f} and zoom {:.0f} frames/s".format(*frame_rates(user.surface))
    )
    finish(user)


def project():
    grid, path = isogal.read(survey(2048)), SCRATCH / "fifty.isogal"
    with isogal.Project.create(path) as made:
        for index in range(50):
            made.add(f"layer {index}", isogal.Grid(grid.values + index, grid.x, grid.y))
        made.save()
    begun = time.perf_counter()
    with isogal.Project.open(path) as opened:
        listed = time.perf_counter() - begun
        for name in opened.names:
            opened[name]
        whole = time.perf_counter() - begun
    user = user_with()
    images = user.canvas.images
    shown = seconds_until(
        lambda: user.window.files.open([path]), lambda: images.showing and images.is_current()
    )
    print(
        f"50 layers of 2048²: open {listed:.3f} s, in the window {shown:.2f} s, all {whole:.1f} s"
    )
    finish(user)
    path.unlink()


def memory():
    user, used = user_with(survey(512)), {}
    user.tab(user.window.project.tabs, "Parameters")
    for round_ in range(1, 501):
        name = user.add("tilt", lift=round_).name
        type_in(user.window.project.editor.form.editors["lift"].field.entry, str(round_ + 0.5))
        user.wait()
        assert user.layer(name).derivation.parameters["lift"] == round_ + 0.5
        user.delete(name)
        if round_ % 100 == 0:
            gc.collect()
            used[round_] = round(resident_megabytes("VmRSS"))
    print(f"MB in use after rounds of adding, editing and deleting: {used}")
    finish(user)


def walk_():
    user, faults = user_with(survey(128)), []
    sys.excepthook = lambda *fault: faults.append(fault) or sys.__excepthook__(*fault)
    warnings.showwarning = lambda *fault: faults.append(fault) or print(fault[0])
    qInstallMessageHandler(lambda _, __, text: "QPainter" in text and faults.append(text))
    first, undone = user.session.state, walk(user, 2000, seed=int(os.environ.get("SEED", 0)))
    restored = user.session.state == first
    print(f"2,000 actions: {len(faults)} exceptions; {undone} undone; start restored: {restored}")
    finish(user)


if __name__ == "__main__":
    application = QApplication([])
    for part in (start, map_, stalls, solutions, project, memory, walk_):
        if part.__name__.rstrip("_") in sys.argv[1:] or not sys.argv[1:]:
            part()
