"""An operation's parameters: read from its signature, checked, and parsed from text."""

import datetime
import inspect
import math
import numbers
import os
import types
import typing
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, Literal

import numpy as np

from isogal.data.errors import InputError

REQUIRED: Any = inspect.Parameter.empty
_THE_DEFAULT: Any = object()
NO_LIMIT = 1e30
"""What None or infinity becomes in a pair of limits, so that it can be saved as a number."""
TRUTHS = {"true": True, "yes": True, "false": False, "no": False}

Kind = Literal["number", "integer", "flag", "choice", "text", "numbers", "texts", "points"]
Role = Literal[
    "", "column", "crs", "box", "polygon", "path", "file", "date", "limits", "main_field"
]

_KINDS: dict[Any, Kind] = {
    float: "number",
    int: "integer",
    bool: "flag",
    str: "text",
    Sequence[float]: "numbers",
    Sequence[str]: "texts",
    Sequence[tuple[float, float]]: "points",
}
_WANTED: dict[Kind, str] = {
    "number": "a finite number",
    "integer": "a whole number",
    "flag": "true or false",
    "text": "text",
    "numbers": "a list of numbers",
    "texts": "a list of names",
    "points": "a list of (x, y) points",
}


@dataclass(frozen=True)
class About:
    """What a type cannot say of a parameter: ``Annotated[float, About(...)]``.

    `low` and `high` are inclusive limits and `above` an exclusive one. The rest guides the window,
    and each callable there receives the operation's first input: `span` is the slider's range where
    the limits do not give one, `suggest` a starting value, and `presets` named values to pick from.
    `role` asks for a special editor, and `advanced` folds the parameter away.

    A layer saved before the parameter existed takes its default, or `for_older_layers` if the
    default would change that layer's result.
    """

    help: str = ""
    _: KW_ONLY
    unit: str = ""
    low: float | None = None
    high: float | None = None
    above: float | None = None
    odd: bool = False
    span: tuple[float, float] | Callable[[Any], tuple[float, float]] | None = None
    suggest: Callable[[Any], Any] | None = None
    presets: Callable[[Any], Mapping[str, float]] | None = None
    role: Role = ""
    advanced: bool = False
    for_older_layers: Any = _THE_DEFAULT


@dataclass(frozen=True)
class Parameter:
    """Takes a value of its kind, any of `choices`, and None if optional."""

    name: str
    kind: Kind
    default: Any
    about: About
    choices: tuple[str, ...] = ()
    optional: bool = False

    @classmethod
    def declared(cls, name: str, annotation: Any, default: Any) -> "Parameter":
        members, about = union_members(annotation)
        literals = [member for member in members if typing.get_origin(member) is Literal]
        others = [m for m in members if m not in literals and m is not types.NoneType]
        if len(others) > 1 or any(other not in _KINDS for other in others):
            raise TypeError(f"The parameter {name} has a type that no form can show: {annotation}")
        choices = tuple(choice for literal in literals for choice in typing.get_args(literal))
        kind = _KINDS[others[0]] if others else "choice"
        return cls(name, kind, default, about, choices, types.NoneType in members)

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def value_for_older_layers(self) -> Any:
        declared = self.about.for_older_layers
        return self.default if declared is _THE_DEFAULT else declared

    @property
    def wanted(self) -> str:
        """What may be given, in words."""
        options = [repr(choice) for choice in self.choices]
        if self.kind != "choice":
            options.append(f"{_WANTED[self.kind]} {self._limits}".strip())
        return " or ".join(
            sorted(options, key=lambda option: option == "'auto'" and self.kind != "choice")
        )

    def checked(self, value: Any) -> Any:
        """`value` in plain Python types, or an error that says what is allowed."""
        if (value is None and self.optional) or (isinstance(value, str) and value in self.choices):
            return value if value is None else str(value)
        try:
            return self._converted(value)
        except (TypeError, ValueError, OverflowError):
            shown = " ".join(repr(value).split())[:60]
            raise InputError(f"{self.name} must be {self.wanted}, not {shown}.") from None

    def parsed(self, text: str) -> Any:
        """The value that `text`, as typed by a user, stands for. Commas part a list."""
        word = text.strip().replace("−", "-")
        if word.lower() in self.choices:
            return word.lower()
        if self.optional and word.lower() in ("", "none", "auto"):
            return None
        value: Any = text
        try:
            if self.kind in ("number", "integer"):
                value = float(word)
            elif self.kind == "flag":
                value = TRUTHS[word.lower()]
            elif self.kind == "texts":
                value = [item.strip() for item in text.split(",") if item.strip()]
            elif self.kind in ("numbers", "points"):
                value = [float(item) for item in word.replace(",", " ").replace(";", " ").split()]
                if self.kind == "points":
                    value = list(zip(value[::2], value[1::2], strict=True))
        except (KeyError, ValueError):
            value = text
        return self.checked(value)

    def _converted(self, value: Any) -> Any:
        if self.kind in ("number", "integer"):
            return self._number(value)
        if self.kind == "flag" and isinstance(value, bool | np.bool_):
            return bool(value)
        if self.kind == "text":
            return self._text(value)
        if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
            if self.about.role == "limits":
                value = [_finite_limit(end, index) for index, end in enumerate(value)]
            if self.kind == "numbers":
                return tuple(self._number(item) for item in value)
            if self.kind == "texts":
                return tuple(str(item) for item in value)
            if self.kind == "points":
                return tuple((self._number(x), self._number(y)) for x, y in value)
        raise TypeError

    def _text(self, value: Any) -> str:
        if isinstance(value, str):
            return str(value)
        if self.about.role == "file":
            return str(os.fspath(value))
        if self.about.role == "date" and isinstance(value, datetime.date):
            return value.isoformat()
        if self.about.role == "crs":
            return str(value.to_wkt()) if hasattr(value, "to_wkt") else f"EPSG:{int(value)}"
        if isinstance(value, numbers.Integral) and not isinstance(value, bool):
            return str(value)  # Such as a station's number.
        raise TypeError

    def _number(self, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError
        if not self.allows(number := float(value)):
            raise ValueError
        return int(number) if self.kind == "integer" else number

    def allows(self, number: float) -> bool:
        about = self.about
        return not (
            not math.isfinite(number)
            or (about.low is not None and number < about.low)
            or (about.above is not None and number <= about.above)
            or (about.high is not None and number > about.high)
            or (self.kind == "integer" and number % 1 != 0)
            or (about.odd and number % 2 != 1)
        )

    @property
    def _limits(self) -> str:
        about = self.about
        if about.low is not None and about.high is not None:
            text = f"from {about.low:g} to {about.high:g}"
        else:
            bounds = (("of at least", about.low), ("above", about.above), ("up to", about.high))
            text = " and ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
        unit = f"({about.unit})" if about.unit else ""
        return " ".join(part for part in ("that is odd," if about.odd else "", text, unit) if part)


def _finite_limit(end: Any, index: int) -> Any:
    if end is None:
        return NO_LIMIT if index else -NO_LIMIT
    return math.copysign(NO_LIMIT, end) if end in (math.inf, -math.inf) else end


def union_members(annotation: Any) -> tuple[list[Any], About]:
    """The alternatives of an annotation, and the `About` attached to it."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        members, about = union_members(arguments[0])
        return members, next((a for a in reversed(arguments) if isinstance(a, About)), about)
    if origin in (typing.Union, types.UnionType):
        parts = [union_members(argument) for argument in arguments]
        about = next((about for _, about in parts if about != About()), About())
        return [member for members, _ in parts for member in members], about
    return [annotation], About()
