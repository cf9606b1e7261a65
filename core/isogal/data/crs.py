"""Coordinate systems: parsing, true distances and moving points between them."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from isogal.data.arrays import FloatArray
from isogal.data.errors import InputError
from isogal.data.units import DEGREE, METRES_PER, coordinate_unit_named

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

_WGS84_RADIUS = 6378137.0
_WGS84_ECCENTRICITY_SQUARED = 0.00669437999014


def parse_crs(crs: Any) -> CRS | None:
    """A coordinate system from an EPSG code, WKT, a PROJ string or a CRS object."""
    if crs is None or (isinstance(crs, str) and not crs.strip()):
        return None
    import pyproj

    try:
        return pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, TypeError, ValueError):
        raise InputError(
            f"{str(crs)[:60]!r} is not a known coordinate system. "
            "Give an EPSG code such as EPSG:32640, WKT or a PROJ string."
        ) from None


def crs_label(crs: CRS | None) -> str:
    if crs is None:
        return "none"
    code = crs.to_epsg()
    return f"{crs.name} (EPSG:{code})" if code else crs.name


def resolve_coordinate_unit(crs: CRS | None, given_unit: str | None) -> str | None:
    """The unit of x and y: the coordinate system's, else the stated one, else unknown."""
    given_unit = coordinate_unit_named(given_unit) if given_unit else None
    if crs is None or not crs.axis_info:
        return given_unit
    axis = crs.axis_info[0]
    if crs.is_geographic:
        if not math.isclose(axis.unit_conversion_factor, math.radians(1)):
            raise InputError(f"Coordinates in {axis.unit_name} are not supported. Use degrees.")
        own = DEGREE
    else:
        size = axis.unit_conversion_factor
        known = (name for name, metres in METRES_PER.items() if math.isclose(metres, size))
        own = next(known, axis.unit_name)
    if given_unit not in (None, own):
        raise InputError(
            f"The coordinates are said to be in {given_unit}, but {crs.name} is in {own}. "
            "Give only one of the two."
        )
    return own


def metres_per_unit(crs: CRS | None, unit: str | None) -> float:
    """The size of a unit of length. What it spans on the ground is the business of `ground`."""
    if crs is not None and crs.axis_info:
        return float(crs.axis_info[0].unit_conversion_factor)
    return METRES_PER[unit or "m"]


def ellipsoid_metres_per_degree(latitude: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Of longitude, and of latitude."""
    angle = np.radians(latitude)
    flattening_term = 1 - _WGS84_ECCENTRICITY_SQUARED * np.sin(angle) ** 2
    across = _WGS84_RADIUS / np.sqrt(flattening_term)
    along = across * (1 - _WGS84_ECCENTRICITY_SQUARED) / flattening_term
    return np.radians(across * np.cos(angle)), np.radians(along)


def crs_differ(first: CRS | None, second: CRS | None) -> bool:
    """Whether points must be moved between the two. An unknown system matches any."""
    if first is None or second is None or first is second:
        return False
    return not first.equals(second, ignore_axis_order=True)


def transform_points(
    x: ArrayLike, y: ArrayLike, source: CRS | None, target: CRS | None
) -> tuple[FloatArray, FloatArray]:
    """Points in another system, east first. Those that have no place in it are NaN."""
    east, north = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if source is None or target is None or not crs_differ(source, target):
        return east, north
    moved = _transformer(source.srs, target.srs).transform(east, north)
    placed = np.isfinite(moved[0]) & np.isfinite(moved[1])
    return np.where(placed, moved[0], np.nan), np.where(placed, moved[1], np.nan)


@lru_cache(maxsize=32)
def with_upright_axes(system: str) -> CRS:
    """The same projection with x east and y north."""
    import pyproj
    from pyproj.crs.coordinate_system import Cartesian2DCS

    whole = pyproj.CRS(system).to_2d().to_json_dict()
    own = whole.get("source_crs", whole)
    unit = own["coordinate_system"]["axis"][0]["unit"]
    own["coordinate_system"] = Cartesian2DCS().to_json_dict()
    for axis in own["coordinate_system"]["axis"]:
        axis["unit"] = unit
    own["name"] += " (east, north)"
    own.pop("id", None)
    conversion = own.get("conversion", {})
    # These two methods fix the directions themselves, whatever the axes say.
    method = conversion.get("method", {}).get("name", "")
    if method in ("Krovak", "Krovak Modified"):
        conversion["method"] = {"name": f"{method} (North Orientated)"}
    elif "South Orientated" in method:
        conversion["method"] = {"name": "Transverse Mercator"}
        for parameter in conversion["parameters"]:
            parameter["value"] *= -1 if parameter["name"].startswith("False") else 1
    conversion.pop("id", None)
    return pyproj.CRS(pyproj.CRS.from_json_dict(whole).to_wkt())


def utm_zone_at(longitude: float, latitude: float) -> CRS:
    import pyproj

    zone = int((longitude + 180) % 360 // 6) + 1
    return pyproj.CRS.from_epsg((32600 if latitude >= 0 else 32700) + zone)


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> Transformer:
    import pyproj

    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        names = pyproj.CRS(source).name, pyproj.CRS(target).name
        raise InputError(
            f"No transformation leads from {names[0]} to {names[1]}. Check both systems."
        ) from None
