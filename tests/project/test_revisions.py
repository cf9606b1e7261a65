"""Layers saved by another release: corrected methods, new parameters, and recorded choices."""

import json
import shutil
import tomllib
import warnings
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import isogal
from isogal.cli import main
from isogal.data.choices import report_choice
from isogal.operations import About, Family, operation
from isogal.operations.decorator import DEFINED
from isogal.project.recovery import abandoned_work
from isogal.project.workspace import Workspace
from isogal.recipes.history import recipe_text

ONES = isogal.Grid(np.ones((2, 2)), [0, 1], [0, 1])


@pytest.fixture
def release():
    """Installs the operation `gain`, as a release that multiplies by `factor` would have it."""

    def install(factor, revision=0):
        @operation(title="Gain", family=Family.GRIDS, revision=revision)
        def gain(grid: isogal.Grid, lift: Annotated[float | None, About(unit="m")] = None):
            report_choice("lift", np.float32(250))
            report_choice("height_column", "Elev\nraise SystemExit")
            return grid.values * factor

    yield install
    del DEFINED["gain"]


@pytest.fixture
def path(tmp_path, release):
    release(2)
    with isogal.Project.create(tmp_path / "a.isogal") as project:
        project.add("ones", ONES)
        project.derive("once", "gain", "ones")
        project.derive("twice", "gain", "once")
        project.derive("apart", "crop", "ones", box=(0, 1, 0, 1))
        project.derive("part", "crop", "once", box=(0, 1, 0, 1))
        project.save()
        return project.path


def stale_value(project, name):
    with pytest.warns(isogal.InputWarning, match=f"'{name}' is out of date"):
        return project[name].values[0, 0]


def value(project, name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return project[name].values[0, 0]


def test_a_correction_marks_its_layers_and_their_dependants_and_keeps_their_values(path, release):
    with isogal.Project.open(path) as project:
        assert (project.outdated, project.recompute(), value(project, "twice")) == ([], [], 4)
    release(3, revision=1)
    for _ in range(2):
        with isogal.Project.open(path) as project:
            assert (project.outdated, project.modified) == (["once", "twice", "part"], False)
            project.save()
            assert [stale_value(project, name) for name in project.outdated] == [2, 4, 2]
            assert "Out of date" in project.history("part")


def test_recomputing_can_be_undone_even_after_a_save(path, release):
    release(3, revision=1)
    with isogal.Project.open(path) as project:
        assert project.recompute("twice") == ["once", "twice", "part"]
        project.save()
        assert (project.outdated, value(project, "twice")) == ([], 9)
        project.undo()
        assert stale_value(project, "twice") == 4
        project.redo()
    with isogal.Project.open(path) as project:
        assert (project.outdated, value(project, "part")) == ([], 3)


def test_new_work_is_never_given_an_old_result(path, release):
    release(3, revision=1)
    with isogal.Project.open(path) as project:
        project.derive("again", "gain", "ones")
        with pytest.warns(isogal.InputWarning, match="'more' is out of date"):
            project.derive("more", "gain", "once")
        assert (value(project, "again"), stale_value(project, "more")) == (3, 6)
        project.edit("once", lift=5)
        assert (project.outdated, value(project, "twice")) == ([], 9)
        project.save()


def test_recovered_work_keeps_its_marks(path, release, monkeypatch, tmp_path):
    monkeypatch.setenv("ISOGAL_HOME", str(tmp_path / "home"))
    release(3, revision=1)
    workspace = Workspace.open(path, writing=False)
    workspace.record_for_recovery(workspace.state.without_layers(workspace.state.named("part").id))
    workspace.result_store.recovery._lock.release()
    with isogal.Project(Workspace.recover(*abandoned_work())) as project:
        assert (project.outdated, stale_value(project, "twice")) == (["once", "twice"], 4)
        project.save()


def test_a_layer_whose_operation_is_not_installed_keeps_its_values(path, release):
    del DEFINED["gain"]
    for _ in range(2):
        with isogal.Project.open(path) as project:
            project.save()
            assert value(project, "twice") == 4
    release(2)


def test_new_parameters_leave_old_layers_as_they_were(path):
    computed = []

    @operation(title="Gain", family=Family.GRIDS)
    def gain(
        grid: isogal.Grid,
        lift: float | None = None,
        factor: Annotated[float, About(for_older_layers=2)] = 10,
        offset: float = 0,
    ):
        computed.append(factor)
        return grid.values * factor + offset

    for _ in range(2):
        with isogal.Project.open(path) as project:
            project.save()
            assert (value(project, "twice"), computed) == (4, [])
            assert project.parameters("once") == {"lift": None, "factor": 2, "offset": 0}
    with isogal.Project.open(path) as project:
        project.edit("once", offset=1)
        project.derive("new", "gain", "ones")
        assert (value(project, "twice"), value(project, "new")) == (6, 10)
        project.save()


def test_layers_of_the_first_release_are_marked_and_not_computed(tmp_path, monkeypatch):
    path = shutil.copy(Path(__file__).with_name("version-1.isogal"), tmp_path)
    with isogal.Project.open(path) as project:
        with monkeypatch.context() as patch:
            patch.setattr(Workspace, "evaluate", lambda *_: pytest.fail("computed"))
            project.save()
            assert project.outdated == ["residual", "edges"]
            stale_value(project, "edges")
        project.recompute()
        expected = isogal.tilt(project["residual"], **project.parameters("edges"))
        assert_array_equal(project["edges"].values, expected.values)
        project.save()


def test_choices_are_saved_and_told_in_every_history(path, capsys):
    line = "lift: 250 m (chosen automatically)"
    with isogal.Project.open(path) as project:
        assert project.choices("once") == {"lift": 250, "height_column": "Elev\nraise SystemExit"}
        assert line in project.history("part")
        assert "height column: Elev" in project.history("part")
        script, state = project.script("once"), project._state
        recipe = recipe_text(project._workspace, state, state.named("once").id, path)
    assert f"# {line}" in script
    assert "\nraise" not in script
    assert f"# {line}" in recipe
    assert tomllib.loads(recipe)["steps"][0]["operation"] == "gain"
    main(["info", str(path), "--json"])
    assert json.loads(capsys.readouterr().out)["layers"]["once"]["choices"]["lift"] == 250


def test_the_command_line_shows_and_recomputes_outdated_layers(path, release, capsys):
    release(3, revision=1)
    main(["info", str(path), "--json"])
    said = capsys.readouterr()
    assert json.loads(said.out)["layers"]["part"]["outdated"]
    assert "isogal recompute" in said.err
    main(["convert", f"{path}:twice", str(path.with_suffix(".nc"))])
    assert "'twice' is out of date" in capsys.readouterr().err
    assert main(["recompute", str(path)]) == 0
    assert "Recomputed twice" in capsys.readouterr().out
    with isogal.Project.open(path) as project:
        assert value(project, "twice") == 9


def test_a_recipe_makes_its_outputs_again_after_a_correction(path, release):
    recipe, output = path.with_name("r.toml"), path.with_name("out.nc")
    recipe.write_text(
        'version = 1\n[inputs]\na = "a.isogal:ones"\n'
        '[[steps]]\nname = "b"\noperation = "gain"\ninput = "a"\n'
        '[[outputs]]\nlayer = "b"\npath = "out.nc"\n'
    )
    for factor, revision, expected in ((2, 0, 2), (3, 0, 2), (3, 1, 3)):
        release(factor, revision)
        assert main(["run", str(recipe)]) == 0
        assert isogal.read(output).values[0, 0] == expected


def test_a_filter_saved_with_earlier_borders_keeps_its_values_and_is_marked(tmp_path):
    """Never make this file again: it stands for the projects that users have saved."""
    path = shutil.copy(Path(__file__).with_name("version-2-filtered.isogal"), tmp_path)
    with isogal.Project.open(path) as project:
        assert project.outdated == ["edges"]
        assert project.labels == [("Well 1", 501_000, 4_001_200)]
        assert sorted(project.groups["Steps"]) == ["edges", "part"]
        with pytest.warns(isogal.InputWarning, match="out of date"):
            saved = project["edges"]
        assert project.recompute() == ["edges"]
        project.save()
        # The tilt of a point mass changes sign at √2 times its depth, here 566 m.
        for tilt in (saved, project["edges"]):
            assert tilt.sample(501_500, 4_001_200) > 0 > tilt.sample(501_600, 4_001_200)
