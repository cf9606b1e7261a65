"""Finding operations: Isogal's own method families, then other packages' entry points."""

import difflib
import functools
import importlib
import importlib.metadata
import pkgutil
from collections.abc import Mapping

from isogal.data.errors import InputError, warn
from isogal.operations.decorator import DEFINED
from isogal.operations.definition import Operation

# Loaded by name, since methods import the registry and not the other way round.
_FAMILIES = (
    "transforms",
    "edges",
    "tensor",
    "depth",
    "reductions",
    "lines",
    "gridding",
    "modelling",
    "inversion",
)


def all_operations() -> Mapping[str, Operation]:
    _load()
    return DEFINED


def built_in_operations() -> list[Operation]:
    """Without those that other packages add."""
    return [item for item in all_operations().values() if item.__module__.startswith("isogal.")]


def find_operation(name: str) -> Operation:
    known = all_operations()
    if name not in known:
        near = difflib.get_close_matches(str(name), known, n=1)
        hint = f"Did you mean {near[0]}?" if near else "`isogal operations` lists them."
        raise InputError(f"There is no operation {name!r}. {hint}")
    return known[name]


@functools.cache
def _load() -> None:
    for family in _FAMILIES:
        package = importlib.import_module(f"isogal.{family}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            # Modules that start with an underscore hold compiled kernels, imported on first use.
            if not module.name.rpartition(".")[2].startswith("_"):
                importlib.import_module(module.name)
    for entry in importlib.metadata.entry_points(group="isogal.operations"):
        try:
            entry.load()
        except Exception as error:  # A broken add-on must not take the workstation down.
            warn(f"The add-on {entry.name!r} did not load: {error}")
