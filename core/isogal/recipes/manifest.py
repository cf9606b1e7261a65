"""What has been written, and from what, so that a rerun can skip it."""

import hashlib
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from isogal.operations import revision
from isogal.operations.registry import find_operation
from isogal.recipes.recipe import Product, Recipe
from isogal.recipes.survey_files import DataLocation, SurveyFiles

_NAME = ".isogal-finished"


class OutputManifest:
    """A hidden file in the output folder, with a line for each file written. Losing it is safe."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / _NAME
        self._lines: set[str] = set()
        with suppress(OSError):
            self._lines = set(self._file.read_text("ascii", "replace").split())

    def is_finished(self, target: Path, fingerprint: str) -> bool:
        return target.is_file() and _line(target, fingerprint) in self._lines

    def note(self, target: Path, fingerprint: str) -> None:
        with suppress(OSError), self._file.open("a", encoding="ascii") as file:
            file.write(f"\n{_line(target, fingerprint)}")


def fingerprint(recipe: Recipe, survey: SurveyFiles, product: Product) -> str:
    """A text that changes with the product's steps, their revisions and its input files."""
    inputs, steps = recipe.lineage(product.layers)
    files = [survey.files[item.name] for item in inputs]
    for step in steps:
        for name, parameter in find_operation(step.operation).parameters.items():
            if parameter.about.role == "file" and step.values[name]:
                files.append(DataLocation(Path(step.values[name])))
    described = [
        [(item.name, item.options) for item in inputs],
        [replace(step, where="") for step in steps],
        [revision.ENGINE_REVISION, *(revision.current_revision(s.operation)[1] for s in steps)],
        replace(product, where=""),
        [_versions(file) for file in files],
    ]
    return json.dumps(described, default=repr)


def _line(target: Path, fingerprint: str) -> str:
    return hashlib.sha256(
        json.dumps([_versions(DataLocation(target)), fingerprint]).encode()
    ).hexdigest()[:32]


def _versions(location: DataLocation) -> list[object]:
    """The name, size and time of a file, and of those beside it that hold part of its data."""
    file = location.file
    partners = [Path(f"{file}.aux.xml"), file.with_suffix(".prj"), file.with_suffix(".tfw")]
    if file.suffix.lower() == ".ers":
        partners.append(file.with_suffix(""))
    versions: list[object] = [location.name]
    for each in (file, *partners):
        with suppress(OSError):
            status = each.stat()
            versions.append((status.st_size, status.st_mtime_ns))
    return versions
