"""An operation: a typed function, and all that the front ends learn from it."""

import difflib
import enum
import functools
import inspect
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isogal.data.appearance import appearance_of, set_appearance
from isogal.data.choices import collect_choices, report_choice
from isogal.data.errors import InputError, warn
from isogal.data.grid import Grid, with_lines_of, with_values_uncopied
from isogal.data.kinds import KINDS, Data, kind_of
from isogal.data.progress import checkpoint
from isogal.data.table import Table
from isogal.data.upright import UprightGrid, upright
from isogal.operations.auto_lift import FIRST_GRID, AutoLift
from isogal.operations.citations import Citation
from isogal.operations.colours import Colours
from isogal.operations.docstring import full_docstring
from isogal.operations.field_options import field_options
from isogal.operations.inputs import Input
from isogal.operations.parameters import REQUIRED, Parameter, union_members
from isogal.operations.quantity import QuantityRule, result_appearance
from isogal.operations.result_columns import Column
from isogal.operations.screens import (
    ACCEPTED_COLUMN,
    KEEP_REJECTED,
    Screen,
    accepted_rows,
    screened,
)
from isogal.operations.tiling import CannotTile, Tiling, TilingRule, WindowedView
from isogal.spectral import Field

Values = Mapping[str, Any]
Inputs = Mapping[str, Data | Field | None]
UnitRule = str | Callable[[str, Values], str] | None
ColourRule = Colours | Callable[[Values], Colours]


class Family(enum.Enum):
    TRANSFORMS = "Transforms"
    EDGES = "Edges"
    TENSOR = "Tensor"
    DEPTH = "Depth"
    GRIDS = "Grid tools"
    STATIONS = "Stations"
    LINES = "Lines"
    GRIDDING = "Gridding"
    MODELLING = "Modelling"
    INVERSION = "Inversion"


@dataclass(frozen=True)
class Sequel:
    """A last step that several operations share. `function` takes the result, and then optional
    inputs and parameters, which become keywords of each operation. It adds `columns`.
    """

    function: Callable[..., Data]
    columns: Sequence[Column] = ()


class Operation:
    """A function from data to data that checks its arguments and describes itself."""

    def __init__(
        self,
        function: Callable[..., Any],
        title: str,
        family: Family,
        unit: UnitRule,
        colours: ColourRule,
        screens: Sequence[Screen],
        revision: int = 0,
        tiling: TilingRule = None,
        returns: str = "",
        columns: Sequence[Column] = (),
        references: Sequence[Citation] = (),
        auto_lift: AutoLift | None = None,
        sequel: Sequel | None = None,
        companions: Sequence[tuple[str, Values]] = (),
        quantity: QuantityRule = "",
    ) -> None:
        functools.update_wrapper(self, function)
        self.function, self.name = function, function.__name__
        self.title, self.family, self.screens = title, family, tuple(screens)
        self._unit, self._colours, self.revision = unit, colours, revision
        self._tiling, self._companions, self.quantity = tiling, tuple(companions), quantity
        self.description = inspect.getdoc(function) or title
        self.inputs: list[Input] = []
        self.parameters: dict[str, Parameter] = {}
        hints = typing.get_type_hints(function, include_extras=True)
        declared = list(inspect.signature(function).parameters.values())
        for item in declared:
            self._declare(item, hints[item.name])
        self._own = tuple(self.parameters)
        returned, _ = union_members(hints.get("return"))
        kinds = tuple(KINDS.values())
        self.result_types: tuple[type, ...] = tuple(
            member if inspect.isclass(member) and issubclass(member, kinds) else Grid
            for member in returned
        )
        self.gives = tuple(
            next(name for name, kind in KINDS.items() if issubclass(result, kind))
            for result in self.result_types
        )
        if not returns and np.ndarray in (typing.get_origin(returned[0]), returned[0]):
            returns = _array_description(unit)
        self.returns, self.references = returns, tuple(references)
        self.columns = (*columns, ACCEPTED_COLUMN) if screens else tuple(columns)
        self.auto_lift, added = auto_lift or AutoLift(), []
        if any(item.as_field for item in self.inputs):
            is_proposed = auto_lift is not None or family in (Family.EDGES, Family.TENSOR)
            options = field_options(self.auto_lift.by_default, is_proposed)
            # An add-on may have a `noise` of its own, with another meaning.
            added = [option for option in options if option.name not in self._own]
        if screens:
            added += [*(screen.parameter for screen in screens), KEEP_REJECTED]
        self.parameters |= {parameter.name: parameter for parameter in added}
        self._sequel, self._own_inputs = sequel, tuple(self.inputs)
        last = self._declare_sequel(sequel) if sequel else []
        self.sequel_arguments = tuple(item.name for item in last)
        self.__signature__ = inspect.Signature(
            [item.replace(annotation=item.empty) for item in declared]
            + [
                inspect.Parameter(p.name, inspect.Parameter.KEYWORD_ONLY, default=p.default)
                for p in added
            ]
            + last
        )
        self.__doc__ = full_docstring(self)

    def _declare(self, item: inspect.Parameter, annotation: Any) -> None:
        if declared := Input.declared(item.name, annotation):
            self.inputs.append(declared)
        else:
            self.parameters[item.name] = Parameter.declared(item.name, annotation, item.default)

    def _declare_sequel(self, sequel: Sequel) -> list[inspect.Parameter]:
        hints = typing.get_type_hints(sequel.function, include_extras=True)
        _, *declared = inspect.signature(sequel.function).parameters.values()
        for item in declared:
            self._declare(item, hints[item.name])
        self.columns = (*self.columns, *sequel.columns)
        return [item.replace(annotation=item.empty, kind=item.KEYWORD_ONLY) for item in declared]

    @property
    def summary(self) -> str:
        return " ".join(self.description.split("\n\n")[0].split())

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        self._refuse_unknown(keywords, [*self.parameters, *(item.name for item in self.inputs)])
        try:
            given = dict(self.__signature__.bind_partial(*arguments, **keywords).arguments)
        except TypeError as error:
            raise InputError(f"{self.name}{self.__signature__}: {error}.") from None
        inputs = {item.name: given.pop(item.name, None) for item in self.inputs}
        for name in [name for name, value in given.items() if isinstance(value, Grid)]:
            # A number that may vary over the map has an input beside it.
            if inputs.get(f"{name}_grid", name) is None:
                inputs[f"{name}_grid"] = given.pop(name)
        values = self.checked(given)
        return self.screen(self.compute(inputs, values), values)

    def checked(self, given: Values) -> dict[str, Any]:
        """Every parameter's value, checked, with defaults filled in."""
        self._refuse_unknown(given, list(self.parameters))
        values = {}
        for name, parameter in self.parameters.items():
            value = given.get(name, parameter.default)
            if value is REQUIRED:
                raise InputError(f"{self.name} needs {name}: {parameter.wanted}.")
            values[name] = parameter.checked(value)
        return values

    def without_screens(self, values: Values) -> dict[str, Any]:
        """The parameters that `compute` depends on."""
        late = {KEEP_REJECTED.name, *(screen.name for screen in self.screens)}
        return {name: value for name, value in values.items() if name not in late}

    def compute(self, inputs: Inputs, values: Values) -> Data:
        """Run the function on checked parameters. Screens are not applied."""
        with collect_choices() as chosen:
            result = self._computed(inputs, values)
        for name, value in chosen.items():
            report_choice(name, value)
        if not kind_of(result) or any(result is given for given in inputs.values()):
            return result
        source = inputs.get(self.inputs[0].name) if self.inputs else None
        return set_appearance(result, result_appearance(self, values, chosen, source, result))

    def _computed(self, inputs: Inputs, values: Values) -> Data:
        options = self._field_options(inputs, values)
        arguments = {
            item.name: item.prepared(inputs.get(item.name), options, self.name)
            for item in self.inputs
        }
        result = self._run({i.name: arguments[i.name] for i in self._own_inputs}, values)
        turned = (
            given.grid
            for given in arguments.values()
            if isinstance(given, Field) and isinstance(given.grid, UprightGrid)
        )
        grid = next(turned, None)
        result = result if grid is None else grid.reorientation.restored(result)
        if self._sequel:
            known = {**values, **arguments}
            result = self._sequel.function(result, **{n: known[n] for n in self.sequel_arguments})
        if not isinstance(result, Grid):
            return result
        used = (inputs.get(item.name) for item in self.inputs if item.name != "like")
        sources = (each.grid if isinstance(each, Field) else each for each in used)
        return with_lines_of(result, (each for each in sources if isinstance(each, Grid)))

    def _run(self, arguments: Mapping[str, Any], values: Values) -> Data:
        checkpoint()
        result = self.function(**arguments, **{name: values[name] for name in self._own})
        if not isinstance(result, np.ndarray):
            return typing.cast(Data, result)
        source = arguments[self.inputs[0].name]
        grid: Grid = source.grid if isinstance(source, Field) else source
        blank = source.blank if isinstance(source, Field) else np.isnan(grid.values)
        if blank is not None and blank.any():
            result = np.where(blank, np.nan, result)
        unit = self._unit(grid.unit, values) if callable(self._unit) else self._unit
        return with_values_uncopied(grid, result, grid.unit if unit is None else unit)

    def screen(self, result: Data, values: Values) -> Data:
        if self.screens and isinstance(result, Table):
            result = set_appearance(screened(result, self.screens, values), appearance_of(result))
            for column in (c for c in self.columns if c.caution and c.name in result):
                if (marks := accepted_rows(result)[column.name]).any():
                    warn(f"{marks.sum():,} of the {marks.size:,} solutions {column.caution}")
        return result

    def colours(self, values: Values) -> Colours:
        return self._colours if isinstance(self._colours, Colours) else self._colours(values)

    def companions(self, values: Values) -> list[tuple[str, dict[str, Any]]]:
        """The name and parameters of each layer that goes with one made from `values`."""
        changed = {key for _, changes in self._companions for key in changes}
        if any(values[key] != self.parameters[key].default for key in changed & values.keys()):
            return []  # It is itself such a layer.
        return [(name, {**values, **changes}) for name, changes in self._companions]

    def tiling(self, values: Values) -> Tiling | WindowedView:
        """How it runs on a large grid with these parameters. Raises `CannotTile` if it does not."""
        if self._tiling is None:
            raise CannotTile("it needs the whole grid at once")
        if isinstance(self._tiling, WindowedView):
            return self._tiling
        if not all(item.as_field for item in self._own_inputs):
            raise CannotTile("only inputs declared as Field can be cut into tiles")
        if values["extension"] == "none":
            raise CannotTile("with extension 'none' each border wraps round to the opposite one")
        return self._tiling if isinstance(self._tiling, Tiling) else self._tiling(values)

    def stated_noise(self, values: Values) -> float | None:
        return None if "noise" in self._own else values.get("noise")

    def with_lift_settled(self, inputs: Inputs, values: Values) -> dict[str, Any]:
        """`values` with an automatic lift as these inputs give it, for use on a copy of them."""
        lift = self._field_options(inputs, values).get("lift")
        return {**values} if lift is None else {**values, "lift": lift}

    def _field_options(self, inputs: Inputs, values: Values) -> Values:
        """What a `Field` is made with. The first grid chooses the lift for all of them."""
        given = ((item.name, inputs.get(item.name)) for item in self.inputs if item.as_field)
        first, grid = next(((n, data) for n, data in given if isinstance(data, Grid)), ("", None))
        if grid is None:
            return {}
        options = {name: values[name] for name in ("lift", "transform", "extension")}
        options["noise"] = self.stated_noise(values)
        if options["lift"] == "auto":
            values = {**values, FIRST_GRID: first}
            options["lift"] = self.auto_lift.for_grid(upright(grid), options["noise"], values)
            report_choice("lift", options["lift"])
        return options

    def _refuse_unknown(self, given: Values, known: list[str]) -> None:
        for name in given:
            if name not in known:
                near = difflib.get_close_matches(name, known, n=1)
                hint = f"Did you mean {near[0]}?" if near else f"It takes: {', '.join(known)}."
                raise InputError(f"{self.name} has no parameter {name!r}. {hint}")

    def __get__(self, instance: object, owner: type | None = None) -> "Operation":
        # With this, pydoc takes an operation for a function and shows its whole signature.
        return self

    def __reduce__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<operation {self.name}{self.__signature__}>"


def _array_description(unit: UnitRule) -> str:
    if callable(unit):
        return "A grid on the input's nodes."
    measure = "in the input's unit" if unit is None else f"in {unit}" if unit else "with no unit"
    return f"A grid on the input's nodes, {measure}."
