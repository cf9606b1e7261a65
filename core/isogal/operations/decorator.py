"""The decorator that makes a function an operation, and those that it has made."""

from collections.abc import Callable, Sequence
from typing import Any

from isogal.operations.auto_lift import AutoLift
from isogal.operations.citations import Citation
from isogal.operations.colours import Colours
from isogal.operations.definition import ColourRule, Family, Operation, Sequel, UnitRule, Values
from isogal.operations.quantity import QuantityRule
from isogal.operations.result_columns import Column
from isogal.operations.screens import Screen
from isogal.operations.tiling import TilingRule

DEFINED: dict[str, Operation] = {}


def operation(
    *,
    title: str,
    family: Family,
    unit: UnitRule = None,
    colours: ColourRule | None = None,
    screens: Sequence[Screen] = (),
    revision: int = 0,
    tiling: TilingRule = None,
    returns: str = "",
    columns: Sequence[Column] = (),
    references: Sequence[Citation] = (),
    auto_lift: AutoLift | None = None,
    sequel: Sequel | None = None,
    companions: Sequence[tuple[str, Values]] = (),
    quantity: QuantityRule = "",
) -> Callable[[Callable[..., Any]], Operation]:
    """Make a function an operation, in Python, on the command line and in the window.

    Arguments annotated `Field`, `Grid`, `Table` or `Lines` are inputs; the others are parameters.
    A `Field` input adds `lift`, `transform`, `extension` and `noise`, and `auto_lift` says which
    derivative an automatic lift must quieten. A function that returns a bare array
    gets the first input's nodes and blanks, and `unit`: a text, a function of the input's unit and
    the parameters, or None for the input's own. Raise `revision` when a correction changes the
    result, and saved layers are marked as out of date. With `tiling`, a `Tiling` or a function of
    the parameters that gives one, the operation also runs on grids larger than memory.

    `returns` says in a sentence what the result is, `columns` lists the columns that it makes, and
    `references` the publications that the method follows. `help()` and the manual show all three.
    Each of `companions` names a further layer, such as a misfit, and the parameters that give it.
    The window adds it with the result, and it follows that layer's edits.

    `quantity` names the result in layers and colour bars where the title would not. It is a text,
    or a function of the parameters that gives one. In it `{input}` stands for the first input's
    quantity and `{height}` for a parameter's value, as in "{input}, {height} higher".
    """

    def define(function: Callable[..., Any]) -> Operation:
        made = Operation(
            function,
            title,
            family,
            unit,
            colours or Colours(),
            screens,
            revision,
            tiling,
            returns=returns,
            columns=columns,
            references=references,
            auto_lift=auto_lift,
            sequel=sequel,
            companions=companions,
            quantity=quantity,
        )
        earlier = DEFINED.get(made.name)
        if earlier is not None and earlier.function.__module__ != function.__module__:
            raise TypeError(f"{earlier.function.__module__} already defines {made.name}.")
        DEFINED[made.name] = made
        return made

    return define
