"""What an operation is. These names are the stable interface for packages that add operations."""

from isogal.data.arrays import FloatArray
from isogal.operations.auto_lift import AutoLift
from isogal.operations.citations import Citation
from isogal.operations.colours import Colours, Diverging, Sequential
from isogal.operations.decorator import operation
from isogal.operations.definition import Family, Operation
from isogal.operations.global_statistics import GlobalStatistic
from isogal.operations.parameters import About
from isogal.operations.result_columns import Column
from isogal.operations.screens import Screen
from isogal.operations.tiling import CannotTile, Tiling
from isogal.spectral import Field

__all__ = [
    "About",
    "AutoLift",
    "CannotTile",
    "Citation",
    "Colours",
    "Column",
    "Diverging",
    "Family",
    "Field",
    "FloatArray",
    "GlobalStatistic",
    "Operation",
    "Screen",
    "Sequential",
    "Tiling",
    "operation",
]
