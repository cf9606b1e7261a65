"""The arguments of an operation that take data."""

import types
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from isogal.data.errors import InputError
from isogal.data.grid import Grid, frame_of
from isogal.data.kinds import KINDS, Data, kind_of
from isogal.data.upright import upright
from isogal.operations.parameters import union_members
from isogal.spectral import Field
from isogal.spectral.grid_checks import warn_of_doubtful_distances


@dataclass(frozen=True)
class Input:
    """A parameter that takes data. With `as_field` the function receives a prepared `Field`."""

    name: str
    kinds: tuple[str, ...]
    optional: bool
    as_field: bool
    help: str
    advanced: bool = False

    @classmethod
    def declared(cls, name: str, annotation: Any) -> "Input | None":
        """None if the annotation names no kind of data."""
        members, about = union_members(annotation)
        names: dict[Any, str] = {Field: "grid", **{kind: word for word, kind in KINDS.items()}}
        kinds = tuple(names[member] for member in members if member in names)
        if not kinds:
            return None
        optional, as_field = types.NoneType in members, Field in members
        return cls(name, kinds, optional, as_field, about.help, about.advanced)

    def prepared(
        self, data: Data | Field | None, field_options: Mapping[str, Any], operation: str
    ) -> Data | Field | None:
        """`data` as the operation's function takes it."""
        if data is None and self.optional:
            return None
        if self.as_field and isinstance(data, Field):
            if frame_of(data.grid).is_upright:
                return data
            return Field(upright(data.grid), data.lift, data.transform, data.extension, data.noise)
        if kind_of(data) not in self.kinds:
            wanted = " or ".join(f"isogal.{KINDS[kind].__name__}" for kind in self.kinds)
            got = "nothing" if data is None else f"a {type(data).__name__}"
            raise InputError(f"{operation} needs an {wanted} as {self.name!r}, but got {got}.")
        if self.as_field and isinstance(data, Grid):
            if not frame_of(data).is_upright:
                warn_of_doubtful_distances(data)
            return Field(upright(data), **field_options)
        return data
