"""What was just made is what the map shows, under the name of its quantity."""

import numpy as np
import pytest

import isogal
from driver import click, type_in
from isogal.figures.page import FigureLayout


@pytest.fixture
def flown(user):
    """A user with 3,600 magnetic readings over one anomaly."""
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.arange(60) * 100.0] * 2))
    field = 300 * np.exp(-((x - 3000) ** 2 + (y - 3000) ** 2) / 900**2)
    name = "total_field_anomaly_nt"
    table = isogal.Table({"x": x + 5e5, "y": y + 4e6, name: field}, {name: "nT"}, crs="EPSG:32640")
    user.session.add_source("flights", lambda: table, "Opening")
    user.wait()
    return user


def drawn(user):
    return [layer.name for layer in user.canvas.images.showing]


def bars(user):
    return [bar.label for bar in user.window.map.bars.bars]


def test_a_grid_and_its_previews_are_not_under_their_points(flown):
    assert bars(flown) == ["Total field anomaly (nT)"]
    flown.choose("grid_points")
    assert drawn(flown) == ["Total field anomaly, preview"]
    click(flown.window.filters.dismiss)
    flown.wait()
    assert drawn(flown) == ["flights"]
    flown.add("grid_points")
    assert (drawn(flown), bars(flown)) == (["Total field anomaly"], ["Total field anomaly (nT)"])
    flown.toggle("flights")
    assert drawn(flown) == ["Total field anomaly", "flights"]
    flown.select("Total field anomaly")
    flown.choose("tilt")
    assert drawn(flown) == ["Tilt angle, preview"]


def test_one_undo_brings_the_points_back(flown):
    flown.add("grid_points")
    flown.press("Ctrl+Z")
    assert (flown.names, drawn(flown)) == (["flights"], ["flights"])


def test_a_few_wells_stay_over_a_new_grid(surveyor):
    wells = isogal.Table({"x": [504e3, 506e3], "y": [4003e3, 4004e3]}, crs="EPSG:32640")
    surveyor.session.add_source("wells", lambda: wells, "Opening")
    surveyor.wait()
    surveyor.select("ball")
    surveyor.add("tilt")
    assert drawn(surveyor) == ["Tilt angle", "wells"]


def test_an_edited_layer_comes_into_view_and_its_name_stays_true(surveyor):
    assert surveyor.add("continue_up", height=200).name == "Gravity, 200 m higher"
    surveyor.select("ball")
    surveyor.add("tilt")
    surveyor.select("Gravity, 200 m higher")
    surveyor.press("Ctrl+E")
    type_in(surveyor.window.project.editor.form.editors["height"].field.entry, "500")
    surveyor.wait()
    assert drawn(surveyor) == ["Gravity, 500 m higher"]
    surveyor.rename("Gravity, 500 m higher", "Regional")
    type_in(surveyor.window.project.editor.form.editors["height"].field.entry, "800")
    surveyor.wait()
    assert drawn(surveyor) == ["Regional"]


def test_an_edited_label_reaches_the_bar_and_goes_with_the_exported_layer(surveyor, save_as):
    surveyor.add("tilt")
    type_in(surveyor.window.project.style_editor.form.fields["label"], "Tilt of the ball")
    surveyor.wait()
    assert bars(surveyor) == ["Tilt of the ball (°)"]
    path = save_as("edges.tif")
    surveyor.run("Export layer")
    surveyor.drop(path)
    assert surveyor.layer("edges").style == surveyor.layer("Tilt angle").style


def test_a_map_in_degrees_follows_its_first_grid_into_metres_and_figures_keep_their_ground(user):
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.arange(-30, 30) * 0.001] * 2))
    columns = {"x": 141 + x, "y": y - 22, "value": np.hypot(x, y)}
    user.session.add_source("readings", lambda: isogal.Table(columns, crs=4326), "Opening")
    user.wait()
    figure = FigureLayout(name="Detail", extent=(141.0, 141.01, -22.01, -22.0))
    user.session.change("Add figure", lambda state: state.with_record(figure))
    user.add("grid_points")
    assert user.canvas.place.crs.to_epsg() == 32754
    # The zone's central meridian, and 22° S on it.
    west, east, south, north = user.session.state.record(FigureLayout, figure.id).extent
    assert (west, north) == pytest.approx((500_000, 7_567_174), abs=2)
    assert (east - west, north - south) == pytest.approx((1032, 1107), abs=2)
    assert user.canvas.extent[0] < west < user.canvas.extent[1]

    user.select("readings")
    user.run("Draw the map in this layer")
    user.add("grid_points")
    assert user.canvas.place.in_degrees
    kept = user.session.state.record(FigureLayout, figure.id)
    assert kept.extent == pytest.approx(figure.extent, abs=1e-5)


def test_the_legend_lies_beneath_the_map_and_a_tick_does_not_move_the_map(surveyor):
    name, legend = surveyor.add("find_sources").name, surveyor.window.map.legend
    assert legend.entries and legend.y() >= surveyor.canvas.geometry().bottom()
    assert all(legend.rect().contains(box) for box in legend.boxes())
    area = surveyor.canvas.area
    surveyor.toggle(name)
    assert not legend.entries and surveyor.canvas.area == area
    surveyor.run("Legend")
    assert legend.isHidden() and surveyor.canvas.area.height() > area.height()


def test_a_colour_bar_is_as_pale_as_its_layer(surveyor):
    def middle_of_bar():
        bars = surveyor.window.map.bars
        return np.array(bars.grab().toImage().pixelColor(11, bars.height() // 2).getRgb()[:3])

    opaque = middle_of_bar()
    type_in(surveyor.window.project.style_editor.form.fields["opacity"].entry, "0.5")
    surveyor.wait()
    ground = np.array(surveyor.colour_at(511_500, 4_008_500))
    assert np.abs(opaque - ground).max() > 100
    assert middle_of_bar() == pytest.approx((opaque + ground) / 2, abs=3)
