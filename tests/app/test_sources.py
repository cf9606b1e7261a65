import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import isogal
from driver import click, tick, type_in
from isogal.figures.pyramid import at_most
from isogal.modelling.profile.model import Model
from isogal_app.model.data_dialog import DataDialog

pytestmark = pytest.mark.usefixtures("borders_predicted_once")


@pytest.fixture
def noisy(user, buried_ball):
    ball = isogal.read(buried_ball)
    noise = np.random.default_rng(3).normal(0, 0.02, ball.shape)
    isogal.write(ball.with_values(ball.values + noise), buried_ball)
    user.drop(buried_ball)
    return user


def test_a_click_on_a_source_shows_its_fit_and_starts_a_model(surveyor):
    name = surveyor.add("find_sources").name
    assert surveyor.window.map.legend.entries[0].text == "Sphere"
    click(surveyor.surface, surveyor.at(505_000, 4_003_000))
    surveyor.wait()
    view = surveyor.window.details.source
    observed, fitted, _ = view.chart.shown.charts[0].series
    assert view.isVisible() and "centre is 600" in view.facts.text()
    assert observed.y.max() == pytest.approx(2e6 / 600**2, rel=0.01)
    assert fitted.y == pytest.approx(observed.y, abs=0.02)
    click(view.model)
    surveyor.wait()
    click(surveyor.window.findChild(DataDialog).ok)
    surveyor.wait()
    (model,) = surveyor.session.state.of_kind(Model)
    (body,) = model.bodies
    assert body.outline.mean(axis=0) == pytest.approx((model.profile.length / 2, 600), abs=5)
    x, z = body.outline.T
    volume = abs(x @ np.roll(z, 1) - z @ np.roll(x, 1)) / 2 * body.strike_length
    assert 6.6743e-11 * 1e5 * body.density * volume == pytest.approx(2e6, rel=0.03)
    surveyor.window.show_map()
    surveyor.toggle(name)
    assert not view.isVisible() and surveyor.window.map.picker.transect is None


def test_a_form_says_what_auto_came_to_and_takes_an_override(noisy):
    form = noisy.choose("tilt")
    lift, noise = form.editors["lift"], form.editors["noise"]
    chosen = float(lift.automatic.text().split()[1])
    assert lift.automatic.isChecked() and lift.automatic.text().endswith(" m") and chosen > 0
    expected = isogal.tilt(noisy.data("ball"), lift=chosen).values
    np.testing.assert_allclose(noisy.session.preview.layer.data.values, expected)
    word, measured = noise.field.entry.placeholderText().split()
    assert noise.isVisible() and word == "measured:"
    assert float(measured) == pytest.approx(0.02, rel=0.15)
    QTest.keyClick(lift.field.slider, Qt.Key.Key_Right)
    assert chosen < lift.value() <= chosen + 10 and not lift.automatic.isChecked()
    tick(lift.automatic)
    type_in(noise.field.entry, "0.06")
    noisy.wait()
    assert float(lift.automatic.text().split()[1]) > chosen


def test_the_tensor_matrix_shares_one_automatic_lift(noisy):
    noisy.run("Tensor matrix")
    lifts = {layer.name.partition(", ")[2] for layer in noisy.window.gallery.scene_layers()}
    assert len(lifts) == 1 and lifts.pop().startswith("lift")


def test_a_coarse_preview_takes_the_full_grids_lift(noisy, monkeypatch):
    monkeypatch.setattr("isogal_app.previewer._LIVE_NODES", 5000)
    monkeypatch.setattr("isogal_app.previewer._COARSE_NODES", 3000)
    shown = []
    noisy.session.scene_changed.connect(lambda: shown.append(noisy.session.preview))
    noisy.choose("analytic_signal")
    noisy.wait(lambda: noisy.session.preview.layer.data.x.size == 120)
    lift = float(noisy.window.filters.pane.form.editors["lift"].field.entry.placeholderText())
    expected = isogal.analytic_signal(at_most(noisy.data("ball"), 3000), lift=lift)
    np.testing.assert_allclose(next(filter(None, shown)).layer.data.values, expected.values)
